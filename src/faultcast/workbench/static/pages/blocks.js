import { button, el, row, t } from "../dom.js";
import { Editor, renamedKey } from "../editor.js";
import { stateBrowser } from "./states.js";

const SETTINGS = [
  ["Failure rate", "failure_rate"], ["Repair rate", "repair_rate"], ["Repairs", "repairs"],
  ["Failure probability", "failure_probability"], ["Source paths", "sources"],
];
const DEFAULTS = { failure_rate: 0.005, repair_rate: 0.05 };
const links = (model) => (model.links ?? []).map((link) => link.map(String));

function unlink(model, from, to) {
  model.links = links(model).filter((link) => link[0] !== from || link[1] !== to);
}

const kind = {
  task: "blocks",
  hint: "These hold for every component. Choose one to give it values of its own.",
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
    if (model.modules) throw new TypeError("an architecture");
    const nodes = (names, sort) => names.map((name) => ({ id: `${name}`, label: `${name}`, kind: sort }));
    const inner = [...nodes(Object.keys(model.components ?? {}), ""), ...nodes(model.junctions ?? [], "junction")];
    return {
      nodes: model.works ? inner : [...nodes(["in"], "end"), ...inner, ...nodes(["out"], "end")],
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
  },
  settings(model, selected) {
    if (!selected) {
      const works = model.works === undefined ? [] : [["Works when", "works", (own) => own]];
      return [...SETTINGS.slice(0, 3).map((entry) => [...entry, (own) => (own.defaults ??= {})]), ...works];
    }
    if (!Object.hasOwn(model.components ?? {}, selected.node)) return [];
    return SETTINGS.map((entry) => [...entry, (own) => (own.components[selected.node] ??= {})]);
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
