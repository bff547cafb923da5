// The editor that the two model pages share: the canvas, its tools, and the live results.
// A `kind` says how to draw a model as a graph and how to change it; see pages/blocks.js.
// Each of its `sorts` is something to add: [sort, label, isOffered(model), [stem, count] of default names].

import { culpritsOf, inFieldTerms } from "./blame.js";
import { Canvas, MAX_NODES } from "./canvas.js";
import { conditionsOf } from "./conditions.js";
import { button, download, el, fileButton, folded, form, keep, N_, offer, row, t } from "./dom.js";
import { asList, Fields, Inspector } from "./inspector.js";
import { placed } from "./layout.js";
import { record, restored, travel } from "./revisions.js";
import { areScoresUsed, noteScores, scoresBox, withScores } from "./scores.js";
import { empty, refresh, withhold } from "./sections.js";
import { Source } from "./source.js";
import { Runner } from "./tasks.js";
import { withFieldNames } from "./wording.js";

const MATRIX = /\.(csv|tsv|xlsx)$/i;

export const renamedKey = (object, old, name) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key === old ? name : key, value]));

export class Editor {
  #lastMatrix = null;
  #lastMove = null;
  #drawingError = null;
  #missing = null;
  #busy = 0;
  #turn = 0;

  constructor(main, kind) {
    this.kind = kind;
    this.state = restored(kind);
    this.errors = el("div", { class: "errors" });
    this.edits = el("ol", { id: "edits" });
    this.note = el("p", { class: "quiet", role: "status" });
    this.legend = el("p", { class: "quiet" });
    this.undrawn = el("p", { class: "callout warn", hidden: true });
    [this.inputs, this.results, this.extra, this.below] = [el("div", { id: "inputs" }), el("div", { id: "results" }), el("div"), el("div")];
    this.runner = new Runner(this.inputs, this.errors, () => this.refresh());
    this.chores = new Runner(this.inputs, this.errors);
    this.runner.describe = (text, fault) => this.#describe(text, fault);
    this.inspector = new Inspector(this);
    this.conditions = new Fields(this, () => conditionsOf(this));
    this.source = new Source(this);
    this.canvas = new Canvas("canvas", {
      select: () => this.#inspect(),
      move: (id, isByKey) => this.#move(id, isByKey),
      link: (from, to) => this.edit(t("Link {} to {}", from, to), (model) => void (this.canvas.selected = kind.link(model, from, to, this.state.values) ?? null)),
      remove: () => this.#remove(),
    });
    main.append(this.inputs, el("div", {}, this.runner.bar, this.chores.bar, this.source.reminder, this.results, this.extra));
    main.classList.add("editor");
    document.onkeydown = (event) => {
      if (!main.isConnected || !(event.ctrlKey || event.metaKey) || event.target.matches("input, textarea")) return;
      if (event.code === "KeyZ" || event.code === "KeyY") this.#travel(event.shiftKey || event.code === "KeyY");
    };
    this.#build();
    // Nothing is stored until the user changes something.
    this.whileBusy(this.#show(true).then(() => this.source.recheck()));
  }

  get model() {
    return this.state.model;
  }

  // Whether each of the values that no file holds applies. One that does not is neither offered nor sent.
  get #applying() {
    const { kind, model, state } = this;
    return { "failure-rate": areScoresUsed(state.values), matrix: this.#lastMatrix?.model === model, ...kind.applies?.(model) };
  }

  get request() {
    const applying = this.#applying;
    const values = Object.entries(this.state.values).filter(([name]) => applying[name] !== false);
    return { ...withScores(Object.fromEntries(values)), model: this.model };
  }

  store() {
    keep(this.kind.task, this.state);
  }

  async whileBusy(work) {
    this.inputs.ariaBusy = ++this.#busy > 0;
    try {
      return await work;
    } finally {
      this.inputs.ariaBusy = --this.#busy > 0;
    }
  }

  // Draws and solves the model again, and stores the state.
  refresh(refit = false) {
    this.whileBusy(this.#show(refit));
    this.store();
  }

  // `change` edits a copy of the model, and may return other parts of the state to change with it.
  edit(label, change, refit = false) {
    const model = structuredClone(this.model);
    const others = change(model);
    record(this.state, label, { model, isAsTyped: false, isDraftOlder: true, ...others });
    this.refresh(refit);
  }

  // With `keepsPlaces`, nodes stay where they are, unless little is left of the drawing.
  replace(label, model, { keepsPlaces, ...changes } = { draft: undefined }) {
    const { places, shape, isMoved } = this.state;
    const [known, { nodes }] = [new Map(places), this.kind.graph(model)];
    const named = nodes.filter(({ id }) => !this.kind.fixed.includes(id));
    const staying = named.filter(({ id }) => known.has(id)).length;
    const layout = keepsPlaces && staying > (isMoved ? 0 : named.length / 2) ? { places, shape, isMoved } : { places: [], shape: undefined, isMoved: false };
    this.canvas.selected = null;
    empty(this.results);
    record(this.state, label, { model: structuredClone(model), text: undefined, name: undefined, isAsTyped: false, isRefused: false, ...layout, ...changes });
    this.refresh(true);
  }

  // Starts on an empty model or an example. A time that the user entered stays.
  start(label, model) {
    this.replace(label, this.state.isTimeTyped ? { ...model, mission_time: this.model.mission_time } : model);
  }

  stepTaken() {
    this.#showSteps();
    this.store();
  }

  // Returns the name of the selected node, if it can be renamed and deleted.
  nameOf(selection) {
    const name = this.canvas.nodeOf(selection)?.name ?? selection?.node;
    return this.kind.fixed.includes(selection?.node) || `${name}`.startsWith("\0") ? undefined : name;
  }

  // Returns whether the names can be used, and shows the reason if not.
  areFree(names) {
    const taken = this.#taken();
    const clash = names.find((name, place) => taken.has(name) || names.indexOf(name) < place);
    if (names.includes("")) this.chores.fail(t("A name cannot be empty."));
    else if (clash) this.chores.fail(t("The name {} is taken.", clash));
    return !clash && !names.includes("");
  }

  rename(old, name) {
    const renamed = (id) => (id === old ? name : id);
    this.canvas.selected = { node: name };
    this.edit(`${old} → ${name}`, (model) => {
      this.kind.rename(model, old, name);
      return { places: this.state.places.map(([id, place]) => [renamed(id), place]) };
    });
  }

  async export(task) {
    const file = await this.chores.run(task, this.request);
    if (file) download("chain.zip", file);
  }

  async upload(file, ...more) {
    await this.whileBusy(this.source.open(file, ...more));
    this.#lastMatrix = MATRIX.test(file.name) ? { file, model: this.model } : null;
    this.#offer();
  }

  #build() {
    const { kind, state } = this;
    const names = el("input", { name: "names", placeholder: t("Names, with commas"), "aria-label": t("Names, with commas") });
    const add = (sort) => this.#add(asList(names.value), sort) && (names.value = "");
    names.addEventListener("keydown", (event) => event.key === "Enter" && this.adders.find((adder) => !adder.hidden).click());
    this.adders = kind.sorts.map((sort) => button(sort[1], () => add(sort)));
    this.linker = button(N_("Link"), () => {
      this.#setLinking(!this.canvas.linking);
      this.canvas.choose(null);
    }, { "aria-pressed": "false" });
    this.undo = button(N_("Undo"), () => this.#travel(false));
    this.redo = button(N_("Redo"), () => this.#travel(true));
    this.remover = button(N_("Delete"), () => this.#remove());
    const arrange = () => {
      record(state, t("Arrange"), { places: [], isMoved: false });
      this.refresh(true);
    };
    this.drawing = el("div", { class: "drawing" }, this.canvas.svg, row(button(N_("Arrange"), arrange), this.canvas.buttons));
    this.adding = row(names, this.adders, this.linker);
    this.options = form(state.values, (name) => this.#set(name), [N_("Observed failure rate"), "failure-rate"], ...kind.fields());
    this.inputs.append(
      row(button(N_("New"), () => this.start(t("New"), kind.empty)), button(N_("Example"), () => this.start(t("Example"), kind.example)),
        fileButton(N_("Open"), "open", (...files) => this.upload(...files), { multiple: kind.opensSeveral }),
        button(N_("Save"), () => this.whileBusy(this.source.save())), this.undo, this.redo, this.remover, ...(kind.tools?.(this) ?? [])),
      this.adding, this.undrawn, this.drawing, this.legend, this.errors, this.note, this.inspector.panel, this.conditions.node,
      scoresBox(state.values, () => this.refresh()), this.options, this.below, this.source.node, folded(N_("Edits"), this.edits));
  }

  #offer() {
    offer(this.options, (name) => this.#applying[name]);
  }

  #set(name) {
    if (name === "matrix") this.upload(this.#lastMatrix.file);
    else if (name === "failure-rate" && this.model.fault_rate != null && this.state.values[name]) this.edit(t("Observed failure rate"), (model) => void delete model.fault_rate);
    else this.refresh();
  }

  #taken() {
    const { groups, common_causes: causes } = this.model;
    return new Set([...this.kind.graph(this.model).nodes.map((node) => node.id), ...Object.keys({ ...groups, ...causes })]);
  }

  #add(names, [sort, , , [stem, count] = [sort[0].toUpperCase(), 1]]) {
    const { kind, canvas, state } = this;
    const [taken, wanted] = [this.#taken(), names.length || count];
    for (let number = 1; names.length < wanted; number++) if (!taken.has(`${stem}${number}`)) names.push(`${stem}${number}`);
    if (!this.areFree(names)) return false;
    this.edit(t("Add {}", names.join(", ")), (model) => {
      // What is added may come with its own links. That node is then selected, in a fresh layout.
      const node = kind.add(model, names, sort, canvas.selected?.node);
      if (node === undefined) return {};
      canvas.selected = { node };
      return state.isMoved ? {} : { places: [] };
    }, true);
    return true;
  }

  get #isRemovable() {
    const { selected } = this.canvas;
    return selected?.edge ? this.kind.isLinked(this.model) : this.nameOf(selected) !== undefined;
  }

  #remove() {
    if (!this.#isRemovable) return;
    const [name, edge] = [this.nameOf(this.canvas.selected), this.canvas.selected.edge];
    this.canvas.selected = null;
    this.edit(t("Delete {}", name ?? edge.join(" → ")), (model) => void (edge ? this.kind.unlink(model, ...edge) : this.kind.remove(model, name)));
  }

  // Presses of the arrow keys on one node make one step.
  #move(id, isByKey) {
    const { state, canvas } = this;
    const changes = { places: [...canvas.places], isMoved: true };
    if (isByKey && this.#lastMove?.id === id && this.#lastMove.places === state.places) Object.assign(state, changes);
    else record(state, t("Move {}", canvas.labelOf({ node: id })), changes);
    this.#lastMove = isByKey ? { id, places: state.places } : null;
    this.stepTaken();
  }

  #setLinking(isOn) {
    this.canvas.linking = isOn;
    this.linker.setAttribute("aria-pressed", isOn);
  }

  #travel(isForward) {
    if (!travel(this.state, isForward)) return;
    this.canvas.selected = null;
    this.refresh(true);
  }

  #showSteps() {
    const { past, future } = this.state;
    [this.undo.disabled, this.redo.disabled] = [!past.length, !future.length];
    this.edits.replaceChildren(...past.map((step) => el("li", {}, step.label)));
  }

  #draw(refit) {
    const { kind, model, state, canvas } = this;
    const isLinked = kind.isLinked(model);
    this.linker.hidden = !isLinked;
    kind.sorts.forEach(([, , isOffered], number) => (this.adders[number].hidden = isOffered?.(model) === false));
    if (!isLinked) this.#setLinking(false);
    const { nodes, edges, layOut } = kind.graph(model);
    this.drawing.hidden = nodes.length > MAX_NODES;
    this.undrawn.hidden = !this.drawing.hidden;
    this.undrawn.textContent = t("{} nodes and {} links are too many to draw. Edit the file below.", nodes.length, edges.length);
    if (this.drawing.hidden) return canvas.draw([], [], new Map());
    // A graph that has a layout of its own takes it anew with each change of shape, until the user moves a node.
    const shape = layOut && JSON.stringify([nodes.map((node) => node.id), edges.map(({ from, to }) => ({ from, to }))]);
    const isReshaped = shape !== state.shape;
    if (layOut && isReshaped && !state.isMoved) state.places = [];
    const isFresh = !state.places.length;
    const chosen = canvas.selected?.edge;
    if (chosen && !edges.some(({ from, to }) => from === chosen[0] && to === chosen[1])) canvas.selected = null;
    canvas.draw(nodes, edges, placed(nodes, edges, kind.fixed[1], state.places, canvas.room, layOut));
    Object.assign(state, { shape, places: [...canvas.places] });
    return (refit || isFresh || isReshaped) && canvas.fit();
  }

  // An earlier version may have stored a model that cannot be drawn. The server then says what is wrong.
  #tryToDraw(refit) {
    this.#drawingError = this.#missing = null;
    try {
      this.#draw(refit);
      this.kind.drawn?.(this);
      this.conditions.show();
      this.#missing = this.state.isAsTyped ? null : this.kind.missing(this.model, this.state.values);
      this.#inspect();
    } catch (error) {
      this.#drawingError = error;
      this.canvas.draw([], [], new Map());
      [this.drawing.hidden, this.undrawn.hidden, this.source.node.open] = [true, false, true];
      this.undrawn.textContent = t("This model cannot be drawn. Correct its text below.");
    }
    for (const part of [this.adding, this.inspector.panel, this.conditions.node, this.below]) part.hidden = Boolean(this.#drawingError);
  }

  #inspect() {
    this.inspector.show();
    this.remover.disabled = !this.#isRemovable;
    this.#blame();
  }

  // Marks what the error concerns, or else what has yet to be filled in.
  #blame() {
    const { fault } = this.runner;
    this.canvas.faulty = this.#drawingError ? [] : this.#missing?.culprits ?? culpritsOf(this, fault);
    this.canvas.mark();
    for (const { dataset, classList } of this.inputs.querySelectorAll("[data-path]")) classList.toggle("faulty", dataset.path === fault?.key);
  }

  // An error in the user's own text is the command's, by its line. One that was made in the fields names them.
  #describe(text, fault) {
    const { source, state, runner } = this;
    const isOfModel = fault?.file === source.file.name;
    const line = isOfModel ? fault.line : null;
    const isInText = state.isAsTyped || this.#drawingError;
    runner.errors = isInText && line ? source.errors : this.errors;
    if (isInText || (fault?.file && !isOfModel) || !fault) return [withFieldNames(text), ...source.linkTo(line)];
    const { text: reworded, isPlaced } = inFieldTerms(this, fault);
    return [reworded, ...source.linkTo(isPlaced ? null : line)];
  }

  async #show(refit) {
    const turn = ++this.#turn;
    this.runner.abandon();
    this.runner.fault = null;
    this.chores.forget();
    this.note.textContent = "";
    this.extra.replaceChildren();
    this.results.classList.add("stale");
    this.#showSteps();
    this.#offer();
    this.#tryToDraw(refit);
    await (this.solution = this.source.show().then(() => turn === this.#turn && this.#solve(true)));
  }

  // The quick figures come first, and stay in view while the slow ones are worked out.
  async #solve(hurried) {
    const { kind, runner, results, source } = this;
    if (this.#missing) {
      runner.forget();
      this.legend.textContent = "";
      return empty(results, el("p", { class: "callout warn" }, this.#missing.text));
    }
    const { file } = source;
    const asTyped = Boolean(this.state.isAsTyped && this.state.text && file.text);
    const result = await refresh(results, runner, kind.task, { ...this.request, file, as_typed: asTyped, hurried }, hurried);
    this.#blame();
    if (runner.hasFailed && (hurried || runner.fault)) {
      withhold(results);
      this.legend.textContent = "";
      source.mark(runner.fault?.file === file.name ? runner.fault.line : null);
    }
    if (!result) return null;
    if (this.#drawingError) throw this.#drawingError;
    noteScores(results, this.state.values);
    kind.solved(this, result);
    if (result.unfinished) this.whileBusy(this.#solve(false));
    return result;
  }
}
