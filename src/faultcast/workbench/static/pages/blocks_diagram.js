// How the editor draws and changes a block diagram, whether it is written as links or as an expression.

import { MAX_NODES } from "../canvas.js";
import { listed, N_, t } from "../dom.js";
import { renamedKey } from "../editor.js";
import { asText } from "../inspector.js";
import { halves } from "../layout.js";
import { drawn, inSeries, quoted, renamedIn, spliced, without } from "./blocks_expressions.js";
import { FAILING, INDIVIDUAL, settingsOf, TIME_UNIT, TIMES } from "./blocks_settings.js";

const SHARED = [...TIMES, { words: N_("Repairs"), keys: ["repairs"] }];
const INVERSES = { mtbf: "failure_rate", failure_rate: "mtbf", mttr: "repair_rate", repair_rate: "mttr" };
const NEEDED = N_("Inputs that must work (k)");

const links = (model) => (model.links ?? []).map((link) => link.map(String));
const isLinked = (model) => model.works == null;
const nodesOf = (names, kind) => names.map((name) => ({ id: `${name}`, label: `${name}`, kind }));
const componentsOf = (model) => Object.keys(model.components ?? {});

function freeName(model, stem) {
  const taken = new Set([...componentsOf(model), ...(model.junctions ?? []), ...Object.keys({ ...model.k_of_n, ...model.groups })]);
  let number = 1;
  while (taken.has(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

function unlink(model, from, to) {
  model.links = links(model).filter((link) => link[0] !== from || link[1] !== to);
}

function linkedGraph(model) {
  const edges = links(model).map(([from, to], number) => ({ from, to, key: `links.${number}` }));
  const voters = nodesOf(Object.keys(model.k_of_n ?? {}), "junction voter").map((node) =>
    ({ ...node, badge: `${model.k_of_n[node.id]}/${edges.filter(({ to }) => to === node.id).length}` }));
  const inner = [...nodesOf(componentsOf(model), ""), ...nodesOf(model.junctions ?? [], "junction"), ...voters];
  return { nodes: [...nodesOf(["in"], "end"), ...inner, ...nodesOf(["out"], "end")], edges };
}

// A component that the expression leaves out stands below it, as all do while it cannot be read.
function expressionGraph(model) {
  let graph;
  try {
    graph = drawn(model, (node) => 2 * halves(node)[0], MAX_NODES);
  } catch {
    return { nodes: nodesOf(componentsOf(model), ""), edges: [], hasRepeats: true };
  }
  const shown = new Set(graph.nodes.map((node) => node.name));
  const bottom = Math.max(...[...graph.places.values()].map(([, y]) => y));
  nodesOf(componentsOf(model).filter((name) => !shown.has(name)), "").forEach((node, number) => {
    graph.nodes.push({ ...node, name: node.id });
    graph.places.set(node.id, [100 + 130 * number, bottom + 70]);
  });
  return { ...graph, layOut: () => graph.places };
}

// Puts new components, of which all but one must work, in series with the rest of the diagram.
function addGroup(model, names) {
  const needed = Math.max(names.length - 1, 1);
  if (!isLinked(model)) {
    model.works = inSeries(model.works, `atleast(${needed}, ${names.map((name) => quoted(name)).join(", ")})`);
    return undefined;
  }
  const [voter, last] = [freeName(model, "V"), links(model).filter(([, to]) => to === "out").map(([from]) => from)];
  model.k_of_n = { ...model.k_of_n, [voter]: needed };
  model.links = links(model).filter(([, to]) => to !== "out");
  const feeder = last.length > 1 ? freeName(model, "J") : last[0] ?? "in";
  if (last.length > 1) {
    (model.junctions ??= []).push(feeder);
    model.links.push(...last.map((from) => [from, feeder]));
  }
  model.links.push(...names.flatMap((name) => [[feeder, name], [name, voter]]), [voter, "out"]);
  return voter;
}

// What a component takes from the defaults. One that sets any failure key takes no failure key.
function inherited(model, entry, { keys: [key], rivals = [] }) {
  if ((FAILING.includes(key) ? FAILING : rivals).some((rival) => entry?.[rival] != null)) return "";
  const inverse = model.defaults?.[INVERSES[key]];
  return model.defaults?.[key] ?? (inverse == null ? "" : `1 / ${/^[\d.e-]+$/.test(inverse) ? inverse : `(${inverse})`}`);
}

const saysHowItFails = (entry) => FAILING.some((key) => entry?.[key] != null);

function generalSettings(model) {
  const works = isLinked(model) ? [] : [{ words: N_("Works when"), path: ["works"], parse: asText, isRequired: true }];
  const groups = Object.keys(model.groups ?? {}).map((group) =>
    ({ words: [N_("Group {} works when"), group], path: ["groups", group], name: `groups.${group}`, parse: asText }));
  return [...settingsOf(model.defaults, ["defaults"], SHARED), TIME_UNIT, ...works, ...groups];
}

// The k of an `atleast` is changed where it stands in the text.
function countSetting({ needed, count, group }) {
  const write = (model, typed) => {
    const [holder, key] = group === undefined ? [model, "works"] : [model.groups, group];
    if (/^\d+$/.test(typed.trim())) holder[key] = spliced(holder[key], count, typed.trim());
  };
  return { words: NEEDED, path: [], name: "needed", value: needed, write };
}

// An expression can become links unless a component recurs in it, or is left out of it.
export function canBecomeLinks(model) {
  if (isLinked(model) || !model.components) return false;
  const { nodes, edges, hasRepeats } = expressionGraph(model);
  const isPlain = (node) => node.name === undefined || (node.id === node.name && edges.some(({ to }) => to === node.id));
  return !hasRepeats && nodes.every(isPlain);
}

// Rewrites the expression as links, and returns the places of its nodes under their new names.
export function convertToLinks(model, places) {
  const { nodes, edges } = expressionGraph(model);
  const names = new Map();
  for (const { id, kind, needed } of nodes) {
    const name = id.startsWith("\0") ? freeName(model, kind === "dot" ? "J" : "V") : id;
    if (kind === "dot") (model.junctions ??= []).push(name);
    else if (name !== id) model.k_of_n = { ...model.k_of_n, [name]: needed };
    names.set(id, name);
  }
  model.links = edges.map(({ from, to }) => [names.get(from), names.get(to)]);
  delete model.works;
  const hasSpares = [model.defaults, ...Object.values(model.components)].some((entry) => entry?.standby_while != null);
  if (!hasSpares) delete model.groups;
  return places.map(([id, place]) => [names.get(id), place]);
}

export const diagram = {
  isLinked,
  hint: () => N_("These hold for every component. Choose one to give it values of its own."),
  missing(model) {
    if (!componentsOf(model).length) return { text: t("Type the components' names above the canvas, and add them.") };
    if (isLinked(model) && !links(model).length) return { text: t("Press “Link”, and join the components from “in” to “out”.") };
    const unrated = saysHowItFails(model.defaults) ? [] : componentsOf(model).filter((name) => !saysHowItFails(model.components[name]));
    if (!unrated.length) return null;
    const text = t("Give an MTBF, a failure rate or a failure probability to: {}. With nothing selected, a value holds for every component.", listed(unrated));
    return { text, culprits: unrated.map((node) => ({ node })) };
  },
  // The nodes that no link enters, or that none leaves.
  looseEnds(model) {
    if (!isLinked(model)) return [];
    const { nodes, edges } = linkedGraph(model);
    const [left, entered] = [new Set(["out", ...edges.map(({ from }) => from)]), new Set(["in", ...edges.map(({ to }) => to)])];
    return nodes.map(({ id }) => id).filter((id) => !left.has(id) || !entered.has(id));
  },
  graph: (model) => (isLinked(model) ? linkedGraph(model) : expressionGraph(model)),
  add(model, names, sort) {
    if (sort === "junction") return void (model.junctions ??= []).push(...names);
    model.components = { ...model.components, ...Object.fromEntries(names.map((name) => [name, {}])) };
    if (sort === "group") return addGroup(model, names);
    if (!isLinked(model)) model.works = inSeries(model.works, names.map((name) => quoted(name)).join(" and "));
    return undefined;
  },
  link(model, from, to) {
    unlink(model, from, to);
    if (from !== to) model.links.push([from, to]);
  },
  unlink,
  remove(model, name) {
    delete model.components?.[name];
    delete model.k_of_n?.[name];
    model.junctions &&= model.junctions.filter((junction) => `${junction}` !== name);
    model.links &&= links(model).filter((link) => !link.includes(name));
    if (!componentsOf(model).length) return void Object.assign(model, { works: undefined, groups: undefined, links: [] });
    if (!isLinked(model)) model.works = without(model.works, name);
    for (const group of Object.keys(model.groups ?? {})) {
      if (Object.hasOwn(model.groups, group)) model.groups[group] = without(model.groups[group], name);
      if (model.groups[group] === "" && delete model.groups[group]) diagram.remove(model, group);
    }
  },
  rename(model, old, name) {
    const renamed = (other) => (`${other}` === old ? name : other);
    model.components = renamedKey(model.components, old, name);
    model.k_of_n &&= renamedKey(model.k_of_n, old, name);
    model.junctions &&= model.junctions.map(renamed);
    model.links &&= links(model).map((link) => link.map(renamed));
    const holders = [[model, "works"], ...Object.keys(model.groups ?? {}).map((group) => [model.groups, group]),
      ...[model.defaults, ...Object.values(model.components)].map((entry) => [entry, "standby_while"])];
    for (const [holder, key] of holders) if (holder?.[key] != null) holder[key] = renamedIn(holder[key], old, name);
  },
  settings(model, selected, node) {
    if (!selected) return generalSettings(model);
    if (node?.count) return [countSetting(node)];
    const name = node?.name ?? selected.node;
    if (Object.hasOwn(model.k_of_n ?? {}, name)) return [{ words: NEEDED, path: ["k_of_n", name], name: "needed", isRequired: true }];
    if (!Object.hasOwn(model.components ?? {}, name)) return [];
    const entry = model.components[name];
    return settingsOf(entry, ["components", name], [...SHARED, ...INDIVIDUAL])
      .map((setting) => ({ ...setting, usual: inherited(model, entry, setting) }));
  },
};
