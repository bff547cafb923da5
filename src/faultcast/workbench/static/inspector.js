// Shows the fields of whatever is selected on the canvas, or those that hold for the whole model.
// A setting is {words, path}, where `path` leads to its value in the model. It may also have:
// - `name`, if that is not the last key of the path, and `parse`, to read what is typed;
// - `usual`, the value that holds while it is empty, or `isRequired`, if it cannot be emptied;
// - `rivals`, the keys beside it that a new value displaces;
// - `choices`, as for a field, and its own `value` and `write`, if it is not simply stored at the path.

import { el, field, N_, refill, t } from "./dom.js";

// Returns a number if the text is one, and otherwise the text, for the server to judge.
// A lone comma before three digits could be either mark, and so stays text.
export function valueOf(typed) {
  const text = typed.trim();
  const number = +text.replace(/^(0|\d+(?!,\d{3}$)),(?=\d+$)/, "$1.");
  return text === "" ? undefined : Number.isFinite(number) ? number : text;
}

// A number before a unit may have a decimal comma, as a bare number may.
export function withUnit(typed) {
  const [, number, unit] = typed.trim().match(/^([\d,]+)(\s*[a-df-z/].*)$/i) ?? [];
  return number ? `${valueOf(number)}${unit}` : valueOf(typed);
}

export const asText = (typed) => typed.trim();
export const asList = (typed) => typed.split(",").map(asText).filter(Boolean);
// A user's name may be one that every object has, such as "constructor".
export const valueAt = (model, path) => path.reduce((parent, step) => (parent != null && Object.hasOwn(parent, step) ? parent[step] : undefined), model);

export function write(model, { path, parse = valueOf, rivals = [], isRequired }, typed) {
  const key = path.at(-1);
  const holder = path.slice(0, -1).reduce((parent, step) => (parent[step] ??= {}), model);
  if (!typed.trim()) return void (isRequired || delete holder[key]);
  // Keys that a file has side by side stay so when one of them is corrected.
  if (holder[key] == null) for (const rival of rivals) delete holder[rival];
  holder[key] = parse(typed);
}

const nameOf = (setting) => setting.name ?? setting.path.at(-1);

// The fields for the settings that `settingsOf(selection)` returns.
export class Fields {
  selected = null;
  node = el("div");

  constructor(editor, settingsOf) {
    Object.assign(this, { editor, settingsOf });
  }

  wordsOf({ words }) {
    return t(...[words].flat()).replace(/ \(\d.*\)$/, ""); // Without its examples.
  }

  show(...first) {
    refill(this.node, el("div", { class: "fields" }, first, this.settingsOf(this.selected).map((setting) => this.#field(setting))));
  }

  #field(setting) {
    const { words, path, usual = "", value = valueAt(this.editor.model, path), choices } = setting;
    const made = field(words, nameOf(setting), value, (typed) => this.#set(nameOf(setting), typed), choices);
    made.lastChild.placeholder = usual;
    made.lastChild.dataset.path = path.join(".");
    return made;
  }

  // A field outlives the selection that it was made for, so its setting is looked up anew.
  #set(name, typed) {
    const { editor, selected } = this;
    const setting = this.settingsOf(selected).find((other) => nameOf(other) === name);
    if (!setting) return;
    const shown = setting.choices?.find(([choice]) => choice === typed)[1] ?? typed;
    const label = `${selected ? `${editor.canvas.labelOf(selected)}: ` : ""}${this.wordsOf(setting)} = ${shown}`;
    editor.edit(label, (model) => (setting.write ? setting.write(model, typed) : write(model, setting, typed)));
  }
}

export class Inspector extends Fields {
  #title = el("p", { class: "quiet" });

  constructor(editor) {
    super(editor, (selected) => editor.kind.settings(editor.model, selected, editor.canvas.nodeOf(selected), editor.state.values));
    const onkeydown = (event) => event.key === "Escape" && this.#leave(event.target);
    this.panel = el("div", { id: "inspector", onkeydown }, this.#title, this.node);
  }

  show() {
    const { kind, canvas, model } = this.editor;
    // A touch selects a node before the field loses focus, but what was typed is for the previous node.
    const movedOn = JSON.stringify(canvas.selected) !== JSON.stringify(this.selected);
    if (movedOn && this.node.contains(document.activeElement)) document.activeElement.blur();
    this.selected = canvas.selected;
    const name = this.editor.nameOf(this.selected);
    const hint = canvas.linking && t("Choose where the link starts, and then where it ends.");
    const title = this.selected && (!hint || this.selected.edge) && canvas.labelOf(this.selected);
    this.#title.textContent = [title && hint ? `${title}.` : title, hint].filter(Boolean).join(" ") || t(kind.hint(model));
    super.show(name === undefined ? null : field(N_("Name"), "name", name, (typed) => this.#rename(typed.trim())));
  }

  #rename(name) {
    const old = this.editor.nameOf(this.selected);
    if (name === old || !this.editor.areFree([name])) return;
    this.selected = { node: name };
    this.editor.rename(old, name);
  }

  #leave(input) {
    if (input.matches("input")) input.value = input.defaultValue;
    this.editor.canvas.focus();
  }
}
