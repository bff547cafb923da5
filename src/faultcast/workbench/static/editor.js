// What the two model pages share: the canvas, undo, open and save, and the file as text.
// A `kind` says how a model is a graph, and how to change it; see pages/blocks.js.

import { Canvas, MOST_NODES } from "./canvas.js";
import { button, download, el, field, fileButton, folded, form, keep, kept, row, scoresBox, t, withScores } from "./dom.js";
import { layered } from "./layout.js";
import { refresh } from "./sections.js";
import { Runner } from "./tasks.js";

const MOST_UNDONE = 100;

// A number where it is one, and else the text, for the server to judge.
// A lone comma before three digits could be either mark, and so stays text.
export function valueOf(typed) {
  const text = typed.trim();
  const number = +text.replace(/^(0|\d+(?!,\d{3}$)),(?=\d+$)/, "$1.");
  return text === "" ? undefined : Number.isFinite(number) ? number : text;
}

export const renamedKey = (object, old, name) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key === old ? name : key, value]));

export class Editor {
  constructor(main, kind) {
    this.kind = kind;
    this.state = kept(kind.task, { model: kind.example, places: [], values: { time: "100" }, past: [], future: [] });
    this.errors = el("div");
    this.inspector = el("div", { id: "inspector" });
    this.edits = el("ol", { id: "edits" });
    this.source = el("textarea", { name: "source", rows: 14, "aria-label": t("The file"), spellcheck: "false" });
    this.note = el("p", { class: "quiet", role: "status" });
    this.tooLarge = el("p", { class: "callout warn", hidden: true });
    [this.inputs, this.results, this.extra, this.below] = [el("div"), el("div", { id: "results" }), el("div"), el("div")];
    [this.runner, this.chores, this.writer] = [0, 1, 2].map(() => new Runner(this.inputs, this.errors));
    this.canvas = new Canvas("canvas", {
      select: () => this.#inspect(),
      move: () => this.#store(),
      link: (from, to) => this.edit(t("Link {} to {}", from, to), (model) => kind.link(model, from, to)),
      remove: () => this.#remove(),
    });
    main.append(this.inputs, el("div", {}, this.runner.bar, this.chores.bar, this.results, this.extra));
    main.classList.add("editor");
    document.onkeydown = (event) => {
      if (!main.isConnected || !(event.ctrlKey || event.metaKey) || event.target.matches("input, textarea")) return;
      if (event.code === "KeyZ" || event.code === "KeyY") this.#travel(event.shiftKey || event.code === "KeyY");
    };
    this.#build();
    this.#changed(true);
  }

  get model() {
    return this.state.model;
  }

  get request() {
    return { ...withScores(this.state.values), model: this.model };
  }

  edit(label, change, refit = false) {
    const { model, places, past } = this.state;
    const changed = structuredClone(model);
    const replacement = change(changed);
    past.push({ label, model, places });
    Object.assign(this.state, { model: replacement ?? changed, past: past.slice(-MOST_UNDONE), future: [] });
    this.#changed(refit);
  }

  replace(label, model) {
    this.canvas.selected = null;
    this.edit(label, () => {
      this.state.places = [];
      return structuredClone(model);
    }, true);
  }

  async export(task) {
    const file = await this.chores.run(task, this.request);
    if (file) download("chain.zip", file);
  }

  #build() {
    const { kind, state } = this;
    const names = el("input", { name: "names", placeholder: t("Names, with commas"), "aria-label": t("Names, with commas") });
    const add = (sort) => {
      const taken = new Set(kind.graph(this.model).nodes.map((node) => node.id));
      let typed = names.value.split(",").map((name) => name.trim()).filter(Boolean);
      for (let number = 1; !typed.length; number++) typed = [`${sort[0].toUpperCase()}${number}`].filter((own) => !taken.has(own));
      const clash = typed.find((name, place) => taken.has(name) || typed.indexOf(name) < place);
      if (clash) return this.chores.fail(t("The name {} is taken.", clash));
      names.value = "";
      this.edit(t("Add {}", typed.join(", ")), (model) => typed.forEach((name) => kind.add(model, name, sort)), true);
    };
    names.addEventListener("keydown", (event) => event.key === "Enter" && add(kind.sorts[0][0]));
    const linking = button("Link", () => {
      linking.setAttribute("aria-pressed", (this.canvas.linking = !this.canvas.linking));
      this.canvas.selected = null;
      this.canvas.choose(null);
    }, { "aria-pressed": "false" });
    this.undo = button("Undo", () => this.#travel(false));
    this.redo = button("Redo", () => this.#travel(true));
    const open = async (file, label) => {
      const opened = await this.chores.run("opened", { file, matrix: state.values.matrix });
      if (!opened || !this.#fits(opened.model)) return;
      this.replace(label, opened.model);
      this.note.textContent = opened.note ?? "";
    };
    const save = async () => {
      const file = await this.chores.run("saved", { model: this.model });
      if (file) download(`${kind.task}.yaml`, file);
    };
    this.source.addEventListener("input", () => this.#store((state.draft = this.source.value)));
    const arrange = () => {
      state.places = [];
      this.#draw(true);
    };
    this.inputs.append(
      row(button("New", () => this.replace(t("New"), kind.empty)), button("Example", () => this.replace(t("Example"), kind.example)),
        fileButton("Open", "open", (file) => open(file, file.name)), button("Save", save), this.undo, this.redo,
        button("Arrange", arrange), this.canvas.buttons),
      row(names, kind.sorts.map(([sort, text]) => button(text, () => add(sort))), linking, button("Delete", () => this.#remove())),
      this.tooLarge, this.canvas.svg, this.errors, this.note, this.inspector,
      form(state.values, () => this.#changed(),
        ["Time", "time"], ["Fault rate", "fault-rate"], ["Observed failure rate", "failure-rate"], ...kind.fields()),
      scoresBox(state.values, () => this.#changed()),
      this.below,
      folded("The file", this.source,
        button("Apply", () => open({ name: "model.yaml", text: this.source.value }, t("Edit the file")))),
      folded("Edits", this.edits));
  }

  #fits(model) {
    try {
      return Boolean(this.kind.graph(model));
    } catch {
      return this.chores.fail(t("That is no model of this kind."));
    }
  }

  #travel(forward) {
    const { model, places, past, future } = this.state;
    const step = (forward ? future : past).pop();
    if (!step) return;
    (forward ? past : future).push({ label: step.label, model, places });
    Object.assign(this.state, { model: step.model, places: step.places });
    this.canvas.selected = null;
    this.#changed(true);
  }

  #remove() {
    const { node, edge } = this.canvas.selected ?? {};
    if (!edge && (node === undefined || this.kind.fixed.includes(node))) return;
    this.canvas.selected = null;
    this.edit(t("Delete {}", node ?? edge.join(" → ")), (model) => void (edge ? this.kind.unlink(model, ...edge) : this.kind.remove(model, node)));
  }

  #store() {
    this.state.places = [...this.canvas.places];
    keep(this.kind.task, this.state);
  }

  #draw(refit) {
    let { nodes, edges } = this.kind.graph(this.model);
    this.tooLarge.hidden = nodes.length <= MOST_NODES;
    this.tooLarge.textContent = t("{} nodes and {} links are too many to draw. Edit the file below.", nodes.length, edges.length);
    if (nodes.length > MOST_NODES) [nodes, edges] = [[], []];
    const places = new Map(this.state.places.filter(([id]) => nodes.some((node) => node.id === id)));
    const taken = ([x, y]) => [...places.values()].some((own) => Math.abs(own[0] - x) < 70 && Math.abs(own[1] - y) < 45);
    for (const [id, place] of layered(nodes, edges, this.kind.fixed[1])) {
      while (!places.has(id) && taken(place)) place[1] += 50;
      if (!places.has(id)) places.set(id, place);
    }
    this.canvas.draw(nodes, edges, places);
    if (refit) this.canvas.fit();
    this.#store();
  }

  #inspect() {
    const { kind, canvas } = this;
    const { node, edge } = canvas.selected ?? {};
    const name = node ?? edge?.join(" → ") ?? t("defaults");
    const entries = kind.settings(this.model, canvas.selected).map(([text, key, holderIn]) =>
      field(text, key, holderIn(structuredClone(this.model))[key], (typed) =>
        this.edit(`${name}: ${key} = ${typed}`, (model) => {
          const value = key === "sources" ? typed.split(",").map((own) => own.trim()).filter(Boolean) : valueOf(typed);
          if (typed.trim()) holderIn(model)[key] = value;
          else delete holderIn(model)[key];
        })));
    if (node !== undefined && !kind.fixed.includes(node)) {
      for (const { lastChild: input } of entries) input.placeholder = this.model.defaults?.[input.name] ?? "";
      entries.unshift(field("Name", "name", node, (typed) => this.#rename(node, typed.trim())));
    }
    const focused = this.inspector.contains(document.activeElement) && document.activeElement.name;
    const hint = canvas.linking ? "Choose where the link starts, and then where it ends." : kind.hint;
    this.inspector.replaceChildren(el("p", { class: "quiet" }, canvas.selected && !canvas.linking ? name : t(hint)), el("div", { class: "fields" }, entries));
    if (focused) this.inspector.querySelector(`[name="${focused}"]`)?.focus();
    this.#blame();
  }

  // Marks the field that the error names.
  #blame() {
    const node = this.canvas.selected?.node;
    for (const { name, classList } of this.inspector.querySelectorAll("input")) {
      classList.toggle("faulty", this.runner.cause.includes(`${node ? `${node}.` : ""}${name}:`));
    }
  }

  #rename(old, name) {
    if (!name || this.canvas.places.has(name)) return this.chores.fail(t("The name {} is taken.", name));
    this.canvas.selected = { node: name };
    this.edit(`${old} → ${name}`, (model) => {
      this.state.places = [...this.state.places, [name, this.canvas.places.get(old)]];
      this.kind.rename(model, old, name);
    });
  }

  async #changed(refit = false) {
    const { past, future } = this.state;
    const isEdit = this.drawn !== undefined && this.drawn !== this.model;
    if (isEdit) delete this.state.draft;
    this.drawn = this.model;
    this.#draw(refit);
    [this.undo.disabled, this.redo.disabled] = [!past.length, !future.length];
    this.edits.replaceChildren(...past.map((step) => el("li", {}, step.label)));
    // Once the focus has moved on, so that Tab keeps its place among the fields.
    setTimeout(() => {
      this.#inspect();
      this.kind.drawn?.(this);
    });
    this.extra.replaceChildren();
    this.results.classList.add("stale");
    this.runner.abandon();
    this.note.textContent = "";
    this.chores.forget();
    const [model, written] = [this.model, await this.writer.run("saved", { model: this.model })];
    if (written) this.source.value = this.state.draft ?? written.text;
    if (model !== this.model) return;
    await this.#solve(true);
  }

  // The quick figures come first, and stay in view while the slow ones are worked out.
  async #solve(hurried) {
    const result = await refresh(this.results, this.runner, this.kind.task, { ...this.request, hurried }, hurried);
    const named = (id) => [`'${id}'`, `.${id}:`, `.${id}.`].some((own) => this.runner.cause.includes(own));
    this.canvas.faulty = this.canvas.nodes.map((node) => node.id).filter(named);
    this.canvas.mark();
    this.#blame();
    if (result) this.kind.solved(this, result);
    if (result?.unfinished) await this.#solve(false);
  }
}
