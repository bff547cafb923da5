// How the editor draws and changes a fault tree.

import { N_, t } from "../dom.js";
import { renamedKey } from "../editor.js";
import { asList, asText, valueAt, valueOf } from "../inspector.js";
import { treeLayout } from "../tree_layout.js";
import { quoted, renamedIn, tokensOf, TREE_KEYWORD, withoutInput } from "./blocks_expressions.js";
import { FAILING, INDIVIDUAL, settingsOf, TIME_UNIT, TIMES } from "./blocks_settings.js";

const BY_NAME = ["gates", "events", "house_events", "labels", "attributes"];

const namesIn = (formula) => tokensOf(formula, TREE_KEYWORD).filter(({ kind }) => kind === "name").map(({ text }) => text);
const groupsOf = (model) => Object.entries(model.common_causes ?? {});
const membersOf = (group) => (group?.members ?? []).map(String);

// The gate's outermost operator, as it is written on its symbol.
function operatorOf(formula) {
  let depth = 0;
  const tokens = tokensOf(formula, TREE_KEYWORD).map((token) => ({ ...token, depth: (depth += (token.kind === "(") - (token.kind === ")")) }));
  const outer = ["or", "xor", "and"].find((kind) => tokens.some((token) => token.kind === kind && !token.depth));
  const first = tokens[0]?.kind ?? "";
  if (!outer && first === "atleast") return `${tokens[2]?.text}/${tokens.filter((token) => token.kind === "," && token.depth === 1).length}`;
  return (outer ?? (TREE_KEYWORD.test(first) ? first : "")).toUpperCase();
}

function withInputs(formula, names) {
  const [operator, inputs] = [operatorOf(formula), names.map((name) => quoted(name, TREE_KEYWORD))];
  if (operator === "FALSE") return inputs.join(" or ");
  if (/\/|^(NAND|NOR|CARDINALITY)$/.test(operator)) return formula.replace(/\s*\)\s*$/, () => `, ${inputs.join(", ")})`);
  return [formula, ...inputs].join(["AND", "XOR"].includes(operator) ? ` ${operator.toLowerCase()} ` : " or ");
}

function topOf(model) {
  const used = new Set(Object.values(model.gates ?? {}).flatMap(namesIn));
  return model.top == null ? Object.keys(model.gates ?? {}).find((gate) => !used.has(gate)) : `${model.top}`;
}

// A group of one has no common cause, so its last member becomes an ordinary event.
function leaveGroups(model, name) {
  for (const [title, { model: _, members, factors, ...failure }] of groupsOf(model)) {
    const others = members.map(String).filter((member) => member !== name);
    if (others.length === members.length) continue;
    model.common_causes[title].members = others;
    if (others.length > 1) continue;
    for (const key of ["common_causes", "labels", "attributes"]) delete model[key]?.[title];
    if (others.length) model.events = { ...model.events, [others[0]]: failure };
  }
}

function generalSettings(model) {
  const parameters = Object.keys(model.parameters ?? {}).map((name) =>
    ({ words: [N_("Parameter {}"), name], path: ["parameters", name], name: `parameters.${name}`, isRequired: true }));
  const top = { words: N_("Top event"), path: ["top"], parse: asText };
  return [top, TIME_UNIT, ...parameters];
}

export const tree = {
  isLinked: () => false,
  hint: () => N_("Choose a gate to change its formula, or an event to change its probability."),
  missing(model) {
    const isEmpty = !Object.keys({ ...model.events, ...model.common_causes, ...model.house_events }).length;
    return isEmpty ? { text: t("Type the events' names above the canvas, and add them. They go under the gate that is selected.") } : null;
  },
  looseEnds: () => [],
  graph(model) {
    const gates = Object.entries(model.gates ?? {});
    const node = (kind, name, more) => ({ id: name, label: name, kind, title: valueAt(model, ["labels", name]), isInTree: true, ...more });
    const isUnrated = (entry) => !FAILING.some((key) => entry?.[key] != null);
    const nodes = [
      ...gates.map(([name, formula]) => node("gate", name, { badge: operatorOf(formula) })),
      ...Object.entries(model.events ?? {}).map(([name, entry]) => node(isUnrated(entry) ? "event unrated" : "event", name)),
      ...groupsOf(model).flatMap(([title, group]) => membersOf(group).map((name) => node("event", name, { key: `common_causes.${title}` }))),
      ...Object.entries(model.house_events ?? {}).map(([name, state]) => node("house", name, { badge: `${state}` })),
    ];
    const edges = gates.flatMap(([to, formula]) => [...new Set(namesIn(formula))].map((from) => ({ from, to })));
    return { nodes, edges, layOut: (room) => treeLayout(nodes, edges, room) };
  },
  // A new event or gate becomes another input of the chosen gate, of the chosen event's gate, or else of the top event.
  add(model, names, sort, chosen) {
    const gates = Object.keys(model.gates ?? {});
    const parent = gates.includes(chosen) ? chosen : gates.find((gate) => namesIn(model.gates[gate]).includes(chosen)) ?? topOf(model);
    const [key, entry] = sort === "gate" ? ["gates", "false"] : ["events", {}];
    model[key] = { ...model[key], ...Object.fromEntries(names.map((name) => [name, structuredClone(entry)])) };
    if (gates.includes(parent)) model.gates[parent] = withInputs(`${model.gates[parent]}`, names);
    return names[0];
  },
  remove(model, name) {
    // The inputs of a deleted gate are left on their own, and must not be taken for the top event.
    if (Object.hasOwn(model.gates ?? {}, name)) model.top = topOf(model) === name ? undefined : topOf(model);
    for (const key of BY_NAME) delete model[key]?.[name];
    leaveGroups(model, name);
    for (const [gate, formula] of Object.entries(model.gates ?? {})) {
      if (namesIn(formula).includes(name)) model.gates[gate] = withoutInput(formula, name) || "false";
    }
  },
  rename(model, old, name) {
    for (const key of BY_NAME) model[key] &&= renamedKey(model[key], old, name);
    for (const [gate, formula] of Object.entries(model.gates ?? {})) model.gates[gate] = renamedIn(formula, old, name, TREE_KEYWORD);
    for (const [, group] of groupsOf(model)) group.members = membersOf(group).map((member) => (member === old ? name : member));
    if (`${model.top}` === old) model.top = name;
  },
  settings(model, selected) {
    if (!selected) return generalSettings(model);
    const name = selected.node;
    if (name === undefined) return [];
    const label = { words: N_("Description"), path: ["labels", name], name: "label", parse: asText };
    if (Object.hasOwn(model.gates ?? {}, name)) {
      return [label, { words: N_("Occurs when"), path: ["gates", name], name: "formula", parse: asText, isRequired: true }];
    }
    if (Object.hasOwn(model.house_events ?? {}, name)) {
      const parse = (typed) => ({ true: true, false: false })[typed.trim().toLowerCase()] ?? typed;
      return [label, { words: N_("State (true or false)"), path: ["house_events", name], name: "state", parse, isRequired: true }];
    }
    const [group, entry] = groupsOf(model).find(([, candidate]) => membersOf(candidate).includes(name)) ?? [];
    if (group === undefined) return [label, ...settingsOf(valueAt(model, ["events", name]), ["events", name], [...TIMES, ...INDIVIDUAL])];
    const factors = { words: [N_("Factors of the group {}"), group], keys: ["factors"], parse: (typed) => asList(typed).map(valueOf) };
    const isPlain = [entry.factors].flat().every((factor) => !`${factor}`.includes(","));
    return [label, ...settingsOf(entry, ["common_causes", group], [...TIMES, ...INDIVIDUAL, ...(isPlain ? [factors] : [])])];
  },
};
