import { chainCanvas } from "../canvas.js";
import { N_, button, choicesOf, el, folded, listed, refill, row, t } from "../dom.js";
import { Editor, renamedKey } from "../editor.js";
import { asList, asText, valueOf } from "../inspector.js";
import { table } from "../sections.js";

const MAX_IN_A_MATRIX = 25;
const HOLDS = { "": N_("As found"), links: N_("Links"), probabilities: N_("Probabilities"), rates: N_("Rates") };
const WEIGHTS = { rate: N_("Rates"), probability: N_("Probabilities") };
const FAILING = ["failure_rate", "failure_probability", "failures", "growth"];
const steps = (model) => model.transitions ?? [];
const joins = (from, to) => (step) => `${step.from}` === from && `${step.to}` === to;

const allSteps = (model) => [...steps(model), ...(model.histories ?? []).flatMap((history) => history.transitions ?? [])];
const isDrawnByHand = (model) => !(model.matrix || model.use_cases?.length || model.class_diagram);
const failsSomehow = (module) => [...FAILING, "sources"].some((key) => module?.[key] != null);

// Returns what transitions hold. Until one has a value, that is the user's last choice.
function weightKey(model, values) {
  const first = steps(model).find((step) => step.rate != null || step.probability != null);
  return first ? (first.rate == null ? "probability" : "rate") : values.weights ?? "rate";
}

// The numbers stay as they were typed, and are read the other way.
function switchWeights(model, key) {
  const other = key === "rate" ? "probability" : "rate";
  for (const step of allSteps(model).filter((one) => one[other] != null)) {
    step[key] = step[other];
    delete step[other];
  }
}

function unlink(model, from, to) {
  model.transitions = steps(model).filter((step) => !joins(from, to)(step));
}

function setWeight(model, from, to, key, weight) {
  const step = steps(model).find(joins(from, to));
  if (!weight) unlink(model, from, to);
  else if (step) step[key] = weight;
  else model.transitions = [...steps(model), { from, to, [key]: weight }];
}

function startsOf({ start, modules }) {
  if (start == null) return Object.keys(modules ?? {}).slice(0, 1);
  if (Array.isArray(start)) return start.map(({ path }) => `${path.at(-1)}`);
  return start instanceof Object ? Object.keys(start) : [`${start}`];
}

// A run starts at the first module, and JavaScript moves a key such as "7" to the front.
function setModules(model, modules, first) {
  if (first !== undefined && Object.keys(modules)[0] !== first) model.start ??= first;
  model.modules = modules;
}

function expandedMatrix({ names, edges }) {
  const rows = names.map((name) => [name, ...names.map(() => "")]);
  for (const [from, to, weight] of edges) rows[from][to + 1] = `${+weight.toPrecision(4)}`;
  return folded(N_("The matrix, from row to column"), table({ header: ["", ...names], rows }));
}

function matrix(editor) {
  const { model } = editor;
  const [names, key] = [Object.keys(model.modules ?? {}), () => weightKey(editor.model, editor.state.values)];
  if (names.length > MAX_IN_A_MATRIX) return el("p", {}, t("The matrix is too large to show."));
  const cell = (from, to) => el("input", {
    name: JSON.stringify([from, to]),
    "aria-label": `${from} → ${to}`,
    "data-path": `transitions.${steps(model).findIndex(joins(from, to))}.${key()}`,
    value: steps(model).find(joins(from, to))?.[key()],
    onchange: ({ target }) => editor.edit(`${from} → ${to} = ${target.value}`, (draft) => setWeight(draft, from, to, key(), valueOf(target.value))),
  });
  return table({ header: ["", ...names], rows: names.map((from) => [from, ...names.map((to) => cell(from, to))]) });
}

function moduleSettings(model, name, key) {
  const at = (setting) => ["modules", name, setting];
  const histories = [model.histories].flat().flatMap((history, number) => (Array.isArray(history?.path) && `${history.path.at(-1)}` === name ? [{
    words: [N_("Failure rate on the path {}"), history.path.join(" > ")],
    path: ["histories", number, "failure_rate"],
    name: `histories.${number}.failure_rate`,
  }] : []));
  // With rates these do not apply, and are shown only so that a value can be removed.
  const discrete = [
    { words: N_("Failure probability"), path: at("failure_probability"), rivals: FAILING },
    { words: N_("Duration"), path: at("duration") },
    { words: N_("Exit probability"), path: at("exit") },
  ].filter(({ path }) => key === "probability" || model.modules?.[name]?.[path.at(-1)] != null);
  return [
    { words: N_("Failure rate"), path: at("failure_rate"), rivals: FAILING },
    ...histories,
    { words: N_("Source paths"), path: at("sources"), rivals: FAILING, parse: asList },
    { words: N_("Order"), path: at("order"), usual: model.order },
    ...discrete,
  ];
}

const kind = {
  task: "architecture",
  openTask: "opened_architecture",
  hint: () => N_("Choose a module or a transition to edit it."),
  isLinked: isDrawnByHand,
  // With probabilities, reliability is that of one run.
  hasTime: (model, values) => (isDrawnByHand(model) ? weightKey(model, values) === "rate" : Boolean(model.matrix)),
  sharesTime: () => true,
  missing(model, values) {
    if (!isDrawnByHand(model)) return null;
    const [modules, key] = [Object.values(model.modules ?? {}), weightKey(model, values)];
    if (!modules.length) return { text: t("Type the modules' names above the canvas, and add them.") };
    if (!allSteps(model).length && (modules.length > 1 || !failsSomehow(modules[0]))) {
      return { text: t("Press “Link”, and join the modules as control passes between them.") };
    }
    const blank = steps(model).filter((step) => step.rate == null && step.probability == null).map(({ from, to }) => [`${from}`, `${to}`]);
    if (!blank.length) return null;
    const template = key === "rate" ? N_("Give a rate to: {}.") : N_("Give a probability to: {}.");
    return { text: t(template, listed(blank.map((edge) => edge.join(" → ")))), culprits: blank.map((edge) => ({ edge })) };
  },
  conditions(model, values) {
    if (!isDrawnByHand(model)) return [];
    const weights = {
      words: N_("Transitions hold"), path: [], name: "weights", value: weightKey(model, values), choices: choicesOf(WEIGHTS),
      write: (changed, key) => switchWeights(changed, (values.weights = key)),
    };
    const [names, isSpread] = [Object.keys(model.modules ?? {}), model.start instanceof Object];
    const choices = [...(isSpread ? [["", t("As the file says")]] : []), ...names.map((name) => [name, name])];
    const start = { words: N_("A run starts at"), path: ["start"], value: isSpread ? "" : startsOf(model)[0], choices, parse: String };
    return names.length ? [weights, start] : [weights];
  },
  sorts: [["module", N_("Add modules")]],
  fixed: [],
  fields: () => [[N_("An opened matrix holds"), "matrix", choicesOf(HOLDS)], [N_("Further test time"), "test-time"]],
  applies: (model) => ({ "test-time": Object.values(model.modules ?? {}).some((module) => module?.failures || module?.growth) }),
  empty: { time_unit: "hour", mission_time: 100, modules: {}, transitions: [] },
  example: {
    illustrative: true,
    time_unit: "hour",
    mission_time: 100,
    order: 2,
    modules: { web: { failure_rate: 1e-5 }, basket: { failure_rate: 6e-5 }, payment: { failure_rate: 3e-4 }, store: { failure_rate: 2e-5 } },
    transitions: [["web", "basket", 900], ["web", "payment", 150], ["basket", "store", 7000], ["payment", "store", 1200], ["store", "web", 4000]]
      .map(([from, to, rate]) => ({ from, to, rate })),
    histories: [{ path: ["payment", "store"], failure_rate: 9e-3 }],
  },
  graph(model) {
    const starts = isDrawnByHand(model) ? startsOf(model) : [];
    const nodes = Object.entries(model.modules ?? {}).map(([id, module]) =>
      ({ id, label: id, kind: failsSomehow(module) ? "" : "unrated", badge: starts.includes(id) ? t("Start") : "" }));
    return {
      // The layout runs from the first node.
      nodes: nodes.toSorted((a, b) => Boolean(b.badge) - Boolean(a.badge)),
      edges: steps(model).map((step, number) =>
        ({ from: `${step.from}`, to: `${step.to}`, label: `${step.rate ?? step.probability ?? "?"}`, key: `transitions.${number}` })),
    };
  },
  add(model, names) {
    const added = Object.fromEntries(names.map((name) => [name, {}]));
    setModules(model, { ...model.modules, ...added }, Object.keys(model.modules ?? {})[0] ?? names[0]);
  },
  // A new transition is selected, so that its value is asked for. The only way on from a module is certain.
  link(model, from, to, values) {
    const isCertain = weightKey(model, values) === "probability" && !model.modules[from]?.exit && !steps(model).some((step) => `${step.from}` === from);
    if (!steps(model).some(joins(from, to))) model.transitions = [...steps(model), { from, to, ...(isCertain && from !== to && { probability: 1 }) }];
    return { edge: [from, to] };
  },
  unlink,
  remove(model, name) {
    const avoids = ({ path }) => !path.map(String).includes(name);
    delete model.modules[name];
    if (Array.isArray(model.start)) model.start = model.start.filter(avoids);
    else if (model.start instanceof Object) delete model.start[name];
    if (model.start instanceof Object ? !Object.keys(model.start).length : `${model.start}` === name) delete model.start;
    model.transitions &&= steps(model).filter((step) => ![`${step.from}`, `${step.to}`].includes(name));
    model.histories &&= model.histories.filter(avoids);
    for (const history of model.histories ?? []) history.transitions &&= history.transitions.filter(({ to }) => `${to}` !== name);
  },
  rename(model, old, name) {
    const renamed = (value) => (`${value}` === old ? name : value);
    setModules(model, renamedKey(model.modules, old, name), renamed(Object.keys(model.modules)[0]));
    if (Array.isArray(model.start)) for (const entry of model.start) entry.path = entry.path.map(renamed);
    else if (model.start instanceof Object) model.start = renamedKey(model.start, old, name);
    else model.start &&= renamed(model.start);
    for (const step of steps(model)) [step.from, step.to] = [step.from, step.to].map(renamed);
    for (const history of model.histories ?? []) {
      history.path = history.path.map(renamed);
      history.transitions?.forEach((step) => (step.to = renamed(step.to)));
    }
  },
  settings(model, selected, _, values) {
    if (!selected) return [{ words: N_("Order"), path: ["order"] }, { words: N_("Time unit"), path: ["time_unit"], parse: asText }];
    if (!selected.edge) return moduleSettings(model, selected.node, weightKey(model, values));
    const [at, key] = [["transitions", steps(model).findIndex(joins(...selected.edge))], weightKey(model, values)];
    return [
      { words: key === "rate" ? N_("Rate") : N_("Probability"), path: [...at, key] },
      { words: N_("Failure probability"), path: [...at, "failure_probability"] },
    ];
  },
  drawn(editor) {
    const { below, model, state: { values } } = editor;
    if (!below.firstChild) below.append(folded(N_("The matrix, from row to column"), el("div")));
    below.firstChild.hidden = !isDrawnByHand(model) || !Object.keys(model.modules ?? {}).length;
    // Kept, so that deleting the last transition does not change what the next one holds.
    values.weights = weightKey(model, values);
    refill(below.firstChild.lastChild, matrix(editor));
  },
  solved(editor, { expanded: { states, transitions, graph } }) {
    const kinds = graph?.full.map((full) => (full ? "" : "passing"));
    const section = el("section", {}, el("h2", {}, t("The expanded graph")),
      row(t("{} states and {} transitions.", states, transitions), button(N_("Export"), () => editor.export("architecture_files"))),
      graph
        ? [chainCanvas("expanded", graph.names, kinds, graph.edges).withButtons, expandedMatrix(graph)]
        : el("p", {}, t("That is too many to draw.")));
    editor.results.firstChild.after(section);
  },
};

export default (main) => new Editor(main, kind);
