// The page of block diagrams and fault trees.

import { button, download, el, fileButton, N_, row, t } from "../dom.js";
import { Editor } from "../editor.js";
import { canBecomeLinks, convertToLinks, diagram } from "./blocks_diagram.js";
import { tree } from "./blocks_tree.js";
import { stateBrowser } from "./states.js";

const PRESETS = { failure_rate: 0.005, repair_rate: 0.05 };
const EMPTY_TREE = { time_unit: "hour", top: "top", gates: { top: "false" }, events: {} };

const isTree = (model) => !("components" in model) && ("gates" in model || "events" in model);
const isDiagram = (model) => !isTree(model);
// Each of these methods is that of the form which the model has.
const FORM_METHODS = ["isLinked", "hint", "missing", "looseEnds", "graph", "add", "link", "unlink", "remove", "rename", "settings"];
const byForm = (name) => (model, ...rest) => (isTree(model) ? tree : diagram)[name](model, ...rest);

function statesSection(editor, isSmall) {
  const place = el("div", { id: "states" });
  const browse = async () => {
    const chain = await editor.chores.run("states", editor.request);
    if (chain) place.replaceChildren(stateBrowser(chain));
  };
  const buttons = row(button(N_("Browse the states"), browse), button(N_("Export"), () => editor.export("blocks_files")));
  return [el("h2", {}, t("States and equations")), isSmall ? buttons : el("p", {}, t("There are too many states to list.")), place];
}

const kind = {
  ...Object.fromEntries(FORM_METHODS.map((name) => [name, byForm(name)])),
  task: "blocks",
  openTask: "opened_blocks",
  opensSeveral: true,
  hasTime: () => true,
  // A tree's file with no time means a year, so it does not take the time of an earlier model.
  sharesTime: isDiagram,
  // Up to version 0.2, a new diagram began with these values, and did not say so.
  migrate(model) {
    if (Object.entries(PRESETS).some(([key, value]) => model.defaults?.[key] === value)) model.illustrative = true;
  },
  sorts: [
    ["component", N_("Add components"), isDiagram],
    ["group", N_("Add a k-of-n group"), isDiagram, ["C", 3]],
    ["junction", N_("Add a junction"), (model) => isDiagram(model) && diagram.isLinked(model)],
    ["event", N_("Add events"), isTree],
    ["gate", N_("Add a gate"), isTree],
  ],
  fixed: ["in", "out"],
  fields: () => [],
  empty: { time_unit: "hour", mission_time: 100, components: {}, links: [] },
  example: {
    illustrative: true,
    time_unit: "hour",
    mission_time: 100,
    defaults: PRESETS,
    components: { router: { failure_rate: 0.0005 }, web1: {}, web2: {}, db1: {}, db2: {} },
    junctions: ["pool"],
    links: ["in router", "router web1", "router web2", "web1 pool", "web2 pool", "pool db1", "pool db2", "db1 out", "db2 out"]
      .map((link) => link.split(" ")),
  },
  tools(editor) {
    const save = async () => {
      const file = await editor.chores.run("open_psa_file", { model: editor.model });
      if (file) download("fault-tree.xml", file);
    };
    const convert = () => editor.edit(t("Convert to links"), (model) => ({ places: convertToLinks(model, editor.state.places) }));
    editor.converter = button(N_("Convert to links"), convert);
    return [
      button(N_("New fault tree"), () => editor.start(t("New fault tree"), EMPTY_TREE)),
      fileButton(N_("Import Open-PSA"), "open-psa", (...files) => editor.upload(...files), { multiple: true }),
      button(N_("Export Open-PSA"), save), editor.converter,
    ];
  },
  drawn(editor) {
    editor.converter.hidden = !canBecomeLinks(editor.model);
  },
  solved(editor, { small, importance }) {
    editor.canvas.weigh(new Map(importance));
    editor.legend.textContent = importance.length ? t("Shading and percentages show Fussell-Vesely importance. The weakest parts have a heavy outline.") : "";
    if (isDiagram(editor.model)) editor.extra.replaceChildren(...statesSection(editor, small));
  },
};

export default (main) => new Editor(main, kind);
