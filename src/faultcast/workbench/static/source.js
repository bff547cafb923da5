// The model as a file: its text, and opening, applying and saving it. Typed text is a draft until it is applied.

import { N_, button, download, el, folded, row, t } from "./dom.js";
import { record } from "./revisions.js";
import { areScoresUsed } from "./scores.js";
import { Runner } from "./tasks.js";
import { TextBox } from "./text_box.js";
import { withFieldNames } from "./wording.js";

const UNNAMED = "model.yaml";
const MAX_SENT_LENGTH = 200_000; // The server seeks no line or comment in a longer text.
const sendable = (text = "") => (text?.length <= MAX_SENT_LENGTH ? text : "");
const isDocument = (name) => /\.(ya?ml|json)$/i.test(name);
// The nodes that an expression only implies have ids that no name can have.
const asName = (id) => id.replace("\0", "#");
const asId = (name) => name.replace(/^#(?=\d+$)/, "\0");

export class Source {
  #box = new TextBox({ name: "source", rows: 14, "aria-label": t("The file") });
  #notice = el("p", { class: "callout warn", hidden: true });
  #discard = button(N_("Discard"), () => this.#drop());
  #shownTime;
  errors = el("div");
  reminder = el("p", { class: "callout warn", hidden: true }, t("These are the results of the drawing. The text under “The file” has yet to be applied."));

  constructor(editor) {
    this.editor = editor;
    const apply = button(N_("Apply"), () => editor.whileBusy(this.#apply()));
    this.node = folded(N_("The file"), this.#box.node, row(apply, this.#discard), this.errors, this.#notice);
    this.node.open = editor.state.draft !== undefined;
    this.reader = new Runner(editor.inputs, this.errors);
    this.reader.describe = (text, fault) => [withFieldNames(text), ...this.linkTo(fault?.line)];
    this.writer = new Runner(this.node, el("div")); // The analysis fails with it, and says why.
    this.#box.input.addEventListener("input", () => {
      const { state } = editor;
      if (state.draft === undefined) state.draftTime = this.#shownTime;
      Object.assign(state, { draft: this.#box.value, isDraftOlder: false, isRefused: false });
      editor.store();
      this.#showNotice();
    });
  }

  // The text in which the server finds an error's line. It is empty while the box holds a draft instead.
  get file() {
    const { draft, name = UNNAMED } = this.editor.state;
    return { name, text: draft === undefined ? sendable(this.#box.value) : "" };
  }

  async show() {
    const { state, model } = this.editor;
    this.#showNotice();
    if (!state.isRefused) this.reader.forget();
    if (!this.reader.hasFailed) this.#box.mark(null);
    const typed = state.isAsTyped ? state.text : undefined;
    const written = (state.draft ?? typed) === undefined ? await this.writer.run("saved", { model, text: sendable(state.text) }) : null;
    if (model !== this.editor.model) return;
    // JSON is YAML too, so the box is never empty for want of the server.
    this.#box.value = state.draft ?? typed ?? written?.text ?? JSON.stringify(model, null, 2);
    this.#shownTime = model.mission_time;
  }

  // After a reload, says again why the draft was refused.
  async recheck() {
    const { isRefused, draft, name = UNNAMED } = this.editor.state;
    if (isRefused && !(await this.#read({ name, text: draft }))) this.#box.mark(this.reader.fault?.line);
  }

  linkTo(line) {
    return line ? [" ", el("button", { type: "button", onclick: () => this.#goTo(line) }, t("Go to line {}", line))] : [];
  }

  mark(line) {
    if (this.editor.state.draft === undefined) this.#box.mark(line);
  }

  async open(file, ...more) {
    const { editor, editor: { state } } = this;
    const opened = await this.#read(file, more);
    if (opened) {
      state.isTimeTyped &&= opened.model.mission_time == null;
      return this.#take(file.name, opened, { name: isDocument(file.name) ? file.name : undefined, draft: undefined });
    }
    const { fault } = this.reader;
    const text = fault && !more.length && (await this.writer.run("text_of_file", { file }))?.text;
    if (typeof text !== "string") return undefined;
    // The text is put where it can be corrected, and the model stays until then.
    record(state, file.name, { draft: text, draftTime: undefined, isDraftOlder: true, isRefused: true });
    editor.stepTaken();
    await this.show();
    return this.#box.mark(fault.line);
  }

  async save() {
    const { editor, editor: { state, kind } } = this;
    const name = state.name?.replace(/\.json$/i, ".yaml") ?? `${kind.task}.yaml`;
    if (state.draft !== undefined && !state.isDraftOlder && !(await this.#apply())) {
      editor.note.textContent = t("The text was saved as you typed it, with its error.");
      return download(name, { text: this.#box.value });
    }
    const model = { ...editor.model };
    const isScored = areScoresUsed(state.values);
    if (isScored && state.values["failure-rate"]) model.fault_rate = (await editor.solution)?.fault_rate ?? undefined;
    // A layout that follows from the model is left to follow it.
    if (state.places.length && (state.isMoved || !state.shape)) {
      model.positions = Object.fromEntries(state.places.map(([id, place]) => [asName(id), place.map((at) => +at.toFixed(1))]));
    }
    const file = await editor.chores.run("saved", { model, text: sendable(state.text) });
    if (!file) return undefined;
    editor.note.textContent = [
      state.draft !== undefined && t("The saved file is the model as drawn, without the text that is not applied."),
      isScored && t("The scores are not in the saved file. Save them on the page “Defects”."),
    ].filter(Boolean).join(" ");
    return download(name, file);
  }

  async #read(file, more = []) {
    const { kind, state, runner } = this.editor;
    const opened = await this.reader.run(kind.openTask, { file, more, matrix: state.values.matrix });
    if (this.reader.fault) runner.forget(); // An error in the earlier text would only confuse.
    return opened;
  }

  async #apply() {
    const { editor, editor: { state } } = this;
    const text = this.#box.value;
    const opened = await this.#read({ name: state.name ?? UNNAMED, text });
    if (!opened) {
      const isRefused = Boolean(this.reader.fault) && text === this.#box.value;
      if (isRefused) Object.assign(state, { draft: text, isDraftOlder: false, isRefused });
      editor.store();
      this.#showNotice();
      this.#box.mark(isRefused ? this.reader.fault.line : null);
      return false;
    }
    // A time that the draft has only inherited gives way to one that was entered since.
    const { mission_time: time } = opened.model;
    const isTimeOutdated = state.draft !== undefined && time !== undefined && time === state.draftTime && time !== editor.model.mission_time;
    if (isTimeOutdated) opened.model.mission_time = editor.model.mission_time;
    if (text === this.#box.value) state.draft = undefined;
    const asTyped = opened.text == null ? {} : { text, isAsTyped: !isTimeOutdated };
    this.#take(t("Edit the file"), opened, { name: state.name, keepsPlaces: true, ...asTyped });
    return true;
  }

  #take(label, { model: { positions, ...model }, text, note }, changes) {
    const { editor } = this;
    const keepsTime = editor.state.isTimeTyped || editor.kind.sharesTime(model);
    if (keepsTime && editor.model.mission_time !== undefined) model.mission_time ??= editor.model.mission_time;
    // Positions that the text had already give way to the moves that were made since.
    const textPositions = JSON.stringify(positions);
    const areNew = !changes.keepsPlaces || textPositions !== editor.state.textPositions;
    const places = Object.entries((areNew && positions) || {}).map(([name, place]) => [asId(name), place.map(Number)]);
    const placed = places.length ? { places, isMoved: true, shape: undefined, keepsPlaces: false } : {};
    editor.replace(label, model, { text, textPositions, isAsTyped: text != null, ...changes, ...placed });
    editor.note.textContent = withFieldNames(note ?? "");
  }

  #showNotice() {
    const { draft, isDraftOlder } = this.editor.state;
    this.#notice.hidden = this.reminder.hidden = this.#discard.disabled = draft === undefined;
    this.#notice.textContent = isDraftOlder
      ? t("This text is not applied, and lacks any edit that was made since.")
      : t("This text is not applied.");
  }

  #goTo(line) {
    this.node.open = true;
    this.#box.goTo(line);
  }

  #drop() {
    record(this.editor.state, t("Discard"), { draft: undefined, isRefused: false });
    this.editor.refresh();
  }
}
