import { chainCanvas } from "../canvas.js";
import { button, choicesOf, el, folded, row, t } from "../dom.js";
import { Editor, renamedKey, valueOf } from "../editor.js";
import { table } from "../sections.js";

const MOST_IN_A_MATRIX = 25;
const HOLDS = { "": "As found", links: "Links", probabilities: "Probabilities", rates: "Rates" };
const steps = (model) => (model.transitions ??= []);
const weightKey = (model) => (steps(model).some((step) => "probability" in step) ? "probability" : "rate");
const joins = (from, to) => (step) => `${step.from}` === from && `${step.to}` === to;

function unlink(model, from, to) {
  model.transitions = steps(model).filter((step) => !joins(from, to)(step));
}

function setWeight(model, from, to, weight) {
  const [key, step] = [weightKey(model), steps(model).find(joins(from, to))];
  if (!weight) unlink(model, from, to);
  else if (step) step[key] = weight;
  else steps(model).push({ from, to, [key]: weight });
}

// A run starts at the first module, and JavaScript moves a key such as "7" to the front.
function setModules(model, modules, first) {
  if (first !== undefined && Object.keys(modules)[0] !== first) model.start ??= first;
  model.modules = modules;
}

function expandedMatrix({ names, edges }) {
  const rows = names.map((name) => [name, ...names.map(() => "")]);
  for (const [from, to, weight] of edges) rows[from][to + 1] = `${+weight.toPrecision(4)}`;
  return folded("The matrix, from row to column", table({ header: ["", ...names], rows }));
}

function matrix(editor) {
  const { model } = editor;
  const names = Object.keys(model.modules ?? {});
  if (names.length > MOST_IN_A_MATRIX) return el("p", {}, t("The matrix is too large to show."));
  const cell = (from, to) => el("input", {
    name: JSON.stringify([from, to]),
    "aria-label": `${from} → ${to}`,
    value: steps(model).find(joins(from, to))?.[weightKey(model)],
    onchange: ({ target }) => editor.edit(`${from} → ${to} = ${target.value}`, (own) => setWeight(own, from, to, valueOf(target.value))),
  });
  return table({ header: ["", ...names], rows: names.map((from) => [from, ...names.map((to) => cell(from, to))]) });
}

const kind = {
  task: "architecture",
  hint: "Choose a module or a transition to edit it.",
  sorts: [["module", "Add modules"]],
  fixed: [],
  fields: () => [["An opened matrix holds", "matrix", choicesOf(HOLDS)]],
  empty: { modules: {}, transitions: [] },
  example: {
    illustrative: true,
    time_unit: "hour",
    order: 2,
    modules: { web: { failure_rate: 1e-5 }, basket: { failure_rate: 6e-5 }, payment: { failure_rate: 3e-4 }, store: { failure_rate: 2e-5 } },
    transitions: [["web", "basket", 900], ["web", "payment", 150], ["basket", "store", 7000], ["payment", "store", 1200], ["store", "web", 4000]]
      .map(([from, to, rate]) => ({ from, to, rate })),
    histories: [{ path: ["payment", "store"], failure_rate: 9e-3 }],
  },
  graph(model) {
    if (model.components) throw new TypeError("a block diagram");
    return {
      nodes: Object.keys(model.modules ?? {}).map((id) => ({ id, label: id })),
      edges: (model.transitions ?? []).map((step) => ({ from: `${step.from}`, to: `${step.to}`, label: `${step.rate ?? step.probability ?? ""}` })),
    };
  },
  add(model, name) {
    setModules(model, { ...model.modules, [name]: {} }, Object.keys(model.modules ?? {})[0]);
  },
  link: (model, from, to) => setWeight(model, from, to, steps(model).find(joins(from, to))?.[weightKey(model)] ?? 1),
  unlink,
  remove(model, name) {
    delete model.modules[name];
    if (model.start === name) delete model.start;
    model.transitions = steps(model).filter((step) => ![`${step.from}`, `${step.to}`].includes(name));
    model.histories &&= model.histories.filter((own) => !own.path.map(String).includes(name));
  },
  rename(model, old, name) {
    const renamed = (own) => (`${own}` === old ? name : own);
    setModules(model, renamedKey(model.modules, old, name), renamed(Object.keys(model.modules)[0]));
    model.start &&= renamed(model.start);
    for (const step of steps(model)) [step.from, step.to] = [step.from, step.to].map(renamed);
    for (const own of model.histories ?? []) {
      own.path = own.path.map(renamed);
      own.transitions?.forEach((step) => (step.to = renamed(step.to)));
    }
  },
  settings(model, selected) {
    if (selected?.edge) {
      const step = (own) => steps(own).find(joins(...selected.edge));
      const key = weightKey(model);
      return [[key === "rate" ? "Rate" : "Probability", key, step], ["Failure probability", "failure_probability", step]];
    }
    if (!selected) return [["Order", "order", (own) => own], ["Time unit", "time_unit", (own) => own]];
    const module = (own) => (own.modules[selected.node] ??= {});
    const timed = weightKey(model) === "rate" ? [] : [["Duration", "duration", module], ["Exit probability", "exit", module]];
    return [["Failure rate", "failure_rate", module], ["Source paths", "sources", module], ["Order", "order", module], ...timed];
  },
  drawn(editor) {
    const [open, focused] = [editor.below.firstChild?.open, editor.below.contains(document.activeElement) && document.activeElement.name];
    editor.below.replaceChildren(Object.assign(folded("The matrix, from row to column", matrix(editor)), { open }));
    [...editor.below.querySelectorAll("input")].find((input) => input.name === focused)?.focus();
  },
  solved(editor, { expanded: { states, transitions, graph } }) {
    const kinds = graph?.full.map((full) => (full ? "" : "passing"));
    const section = el("section", {}, el("h2", {}, t("The expanded graph")),
      row(t("{} states and {} transitions.", states, transitions), button("Export", () => editor.export("architecture_files"))),
      graph
        ? [chainCanvas("expanded", graph.names, kinds, graph.edges).withButtons, expandedMatrix(graph)]
        : el("p", {}, t("That is too many to draw.")));
    editor.results.firstChild.after(section);
  },
};

export default (main) => new Editor(main, kind);
