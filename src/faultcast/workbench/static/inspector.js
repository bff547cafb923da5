// The fields of whatever is chosen on the canvas.
// A setting is {words, path, name, parse, usual, rivals}: `path` leads to its value in the model,
// `usual` holds while it is empty, and `rivals` are the keys beside it that a value displaces.

import { el, field, refill, t } from "./dom.js";

// A number where it is one, and else the text, for the server to judge.
// A lone comma before three digits could be either mark, and so stays text.
export function valueOf(typed) {
  const text = typed.trim();
  const number = +text.replace(/^(0|\d+(?!,\d{3}$)),(?=\d+$)/, "$1.");
  return text === "" ? undefined : Number.isFinite(number) ? number : text;
}

export const asText = (typed) => typed.trim();
export const asList = (typed) => typed.split(",").map(asText).filter(Boolean);

function write(model, { path, parse = valueOf, rivals = [] }, typed) {
  const key = path.at(-1);
  const holder = path.slice(0, -1).reduce((own, step) => (own[step] ??= {}), model);
  if (!typed.trim()) return void delete holder[key];
  for (const rival of rivals) if (rival !== key) delete holder[rival];
  holder[key] = parse(typed);
}

export class Inspector {
  #selected = null;
  #title = el("p", { class: "quiet" });
  #fields = el("div");

  constructor(editor) {
    this.editor = editor;
    const onkeydown = (event) => event.key === "Escape" && this.#leave(event.target);
    this.node = el("div", { id: "inspector", onkeydown }, this.#title, this.#fields);
  }

  show() {
    const { kind, canvas, model } = this.editor;
    // A touch chooses a node before the field lets go, and what was typed is for the node before.
    const movedOn = JSON.stringify(canvas.selected) !== JSON.stringify(this.#selected);
    if (movedOn && this.node.contains(document.activeElement)) document.activeElement.blur();
    this.#selected = canvas.selected;
    const node = this.#selected?.node;
    const fields = kind.settings(model, this.#selected).map((setting) => this.#field(setting));
    if (node !== undefined && !kind.fixed.includes(node)) {
      fields.unshift(field("Name", "name", node, (typed) => this.#rename(typed.trim())));
    }
    const hint = canvas.linking ? "Choose where the link starts, and then where it ends." : kind.hint(model);
    this.#title.textContent = this.#selected && !canvas.linking ? this.#name : t(hint);
    refill(this.#fields, el("div", { class: "fields" }, fields));
  }

  get #name() {
    return this.#selected?.node ?? this.#selected?.edge.join(" → ") ?? t("defaults");
  }

  #field({ words, path, name = path.at(-1), usual = "" }) {
    const value = path.reduce((own, step) => own?.[step], this.editor.model);
    const made = field(words, name, value, (typed) => this.#set(name, typed));
    made.lastChild.placeholder = usual;
    made.lastChild.dataset.path = path.join(".");
    return made;
  }

  // A field outlives the selection that it was made for, so its setting is looked up anew.
  #set(name, typed) {
    const { editor } = this;
    const setting = editor.kind.settings(editor.model, this.#selected).find((own) => (own.name ?? own.path.at(-1)) === name);
    editor.edit(`${this.#name}: ${name} = ${typed}`, (model) => write(model, setting, typed));
  }

  #rename(name) {
    const old = this.#selected.node;
    if (name === old || !this.editor.areFree([name])) return;
    this.#selected = { node: name };
    this.editor.rename(old, name);
  }

  #leave(input) {
    input.value = input.defaultValue;
    this.editor.canvas.focus();
  }
}
