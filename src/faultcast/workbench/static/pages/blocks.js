import { button, el, row, t } from "../dom.js";
import { Editor, renamedKey } from "../editor.js";
import { asList, asText } from "../inspector.js";
import { stateBrowser } from "./states.js";

const LIVES = ["failure_rate", "mtbf", "weibull", "sources"];
const REPAIRS = ["repair_rate", "mttr"];
const SHARED = [
  { words: "Failure rate", keys: ["failure_rate"], rivals: LIVES },
  { words: "Repair rate", keys: ["repair_rate"], rivals: REPAIRS },
  { words: "Repairs", keys: ["repairs"] },
];
const OWN = [
  { words: "Failure probability", keys: ["failure_probability"] },
  { words: "Source paths", keys: ["sources"], rivals: LIVES, parse: asList },
];
// These get a field only where the file has them.
const RARE = [
  { words: "Mean time to failure", keys: ["mtbf"], rivals: LIVES },
  { words: "Mean time to repair", keys: ["mttr"], rivals: REPAIRS },
  { words: "Weibull shape", keys: ["weibull", "shape"] },
  { words: "Weibull scale", keys: ["weibull", "scale"] },
  { words: "Crew", keys: ["crew"], parse: asText },
  { words: "On standby while", keys: ["standby_while"], parse: asText },
  { words: "Failure rate on standby", keys: ["standby_failure_rate"] },
];
// As faultcast.reliability.blocks.expressions reads and spells names. A count is no name.
const TOKEN = /atleast\s*\(\s*\d+|"((?:[^"]|"")*)"|'([^']*)'|([^\s(),"'&|!]+)/gi;
const KEYWORD = /^(and|or|atleast|not)$/i;
const DEFAULTS = { failure_rate: 0.005, repair_rate: 0.05 };
const links = (model) => (model.links ?? []).map((link) => link.map(String));

function unlink(model, from, to) {
  model.links = links(model).filter((link) => link[0] !== from || link[1] !== to);
}

function renamedIn(expression, old, name) {
  const spelled = /^[^\s(),"'&|!]+$/.test(name) && !KEYWORD.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
  return `${expression}`.replace(TOKEN, (token, double, single, bare) =>
    ((double?.replaceAll('""', '"') ?? single ?? bare) === old && !KEYWORD.test(token) ? spelled : token));
}

function settingsOf(entry, at, usual) {
  const present = RARE.filter(({ keys }) => entry?.[keys[0]] != null);
  return [...usual, ...present].map((own) => ({ ...own, path: [...at, ...own.keys] }));
}

// What a component takes from the defaults. One that says how it fails takes none of that.
function inherited(model, entry, { keys: [key], rivals = [] }) {
  const failing = [...LIVES, "failure_probability"];
  const isOverruled = (failing.includes(key) ? failing : rivals).some((own) => entry?.[own] != null);
  return isOverruled ? "" : model.defaults?.[key] ?? "";
}

const kind = {
  task: "blocks",
  hint: (model) => (kind.isLinked(model)
    ? "These hold for every component. Choose one to give it values of its own."
    : "This diagram is an expression, with no links. Choose a component to give it values of its own."),
  isLinked: (model) => model.works == null,
  objection(model) {
    if ("modules" in model) return "That is an architecture. Open it on the page “Architecture”.";
    return "components" in model ? null : "That is no block diagram: it has no `components`.";
  },
  nextStep(model) {
    if (!Object.keys(model.components ?? {}).length) return "Type the components' names above the canvas, and add them.";
    return kind.isLinked(model) && !links(model).length ? "Press “Link”, and join the components from `in` to `out`." : null;
  },
  sorts: [["component", "Add components"], ["junction", "Add a junction"]],
  fixed: ["in", "out"],
  fields: () => [],
  empty: { defaults: DEFAULTS, components: {}, links: [] },
  example: {
    illustrative: true,
    time_unit: "hour",
    defaults: DEFAULTS,
    components: { router: { failure_rate: 0.0005 }, web1: {}, web2: {}, db1: {}, db2: {} },
    junctions: ["pool"],
    links: ["in router", "router web1", "router web2", "web1 pool", "web2 pool", "pool db1", "pool db2", "db1 out", "db2 out"]
      .map((link) => link.split(" ")),
  },
  graph(model) {
    const nodes = (names, sort) => names.map((name) => ({ id: `${name}`, label: `${name}`, kind: sort }));
    const inner = [...nodes(Object.keys(model.components ?? {}), ""), ...nodes(model.junctions ?? [], "junction")];
    return {
      nodes: kind.isLinked(model) ? [...nodes(["in"], "end"), ...inner, ...nodes(["out"], "end")] : inner,
      edges: links(model).map(([from, to]) => ({ from, to })),
    };
  },
  add(model, name, sort) {
    if (sort === "junction") (model.junctions ??= []).push(name);
    else model.components = { ...model.components, [name]: {} };
  },
  link(model, from, to) {
    unlink(model, from, to);
    if (from !== to) model.links.push([from, to]);
  },
  unlink,
  remove(model, name) {
    delete model.components?.[name];
    model.junctions &&= model.junctions.filter((own) => `${own}` !== name);
    model.links &&= links(model).filter((link) => !link.includes(name));
  },
  rename(model, old, name) {
    const renamed = (own) => (`${own}` === old ? name : own);
    model.components = renamedKey(model.components, old, name);
    model.junctions &&= model.junctions.map(renamed);
    model.links &&= links(model).map((link) => link.map(renamed));
    const holders = [[model, "works"], ...Object.keys(model.groups ?? {}).map((group) => [model.groups, group]),
      ...[model.defaults, ...Object.values(model.components)].map((entry) => [entry, "standby_while"])];
    for (const [holder, key] of holders) if (holder?.[key] != null) holder[key] = renamedIn(holder[key], old, name);
  },
  settings(model, selected) {
    if (!selected) {
      const works = kind.isLinked(model) ? [] : [{ words: "Works when", path: ["works"], parse: asText }];
      const groups = Object.keys(model.groups ?? {}).map((group) =>
        ({ words: ["Group {} works when", group], path: ["groups", group], name: `groups.${group}`, parse: asText }));
      return [...settingsOf(model.defaults, ["defaults"], SHARED), ...works, ...groups];
    }
    if (!Object.hasOwn(model.components ?? {}, selected.node)) return [];
    const entry = model.components[selected.node];
    return settingsOf(entry, ["components", selected.node], [...SHARED, ...OWN])
      .map((own) => ({ ...own, usual: inherited(model, entry, own) }));
  },
  solved(editor, { small }) {
    const place = el("div", { id: "states" });
    const browse = async () => {
      const chain = await editor.chores.run("states", editor.request);
      if (chain) place.replaceChildren(stateBrowser(chain));
    };
    const buttons = row(button("Browse the states", browse), button("Export", () => editor.export("blocks_files")));
    editor.extra.replaceChildren(el("h2", {}, t("States and equations")), small ? buttons : el("p", {}, t("There are too many states to list.")), place);
  },
};

export default (main) => new Editor(main, kind);
