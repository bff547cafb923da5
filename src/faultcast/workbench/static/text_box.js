// A box for a file's text, with line numbers and a mark on one line.

import { el } from "./dom.js";

export class TextBox {
  #numbers = el("pre", { class: "line-numbers", "aria-hidden": "true" });
  #mark = el("div", { class: "faulty-line", hidden: true });
  #count = 0;

  constructor(attributes) {
    this.input = el("textarea", { wrap: "off", spellcheck: "false", autocapitalize: "off", ...attributes });
    this.node = el("div", { class: "text-box" }, el("div", { class: "gutter" }, this.#numbers), this.input, this.#mark);
    this.input.addEventListener("scroll", () => this.node.style.setProperty("--scrolled", `${this.input.scrollTop}px`));
    this.input.addEventListener("input", () => {
      this.mark(null);
      this.#number();
    });
    this.#number();
  }

  get value() {
    return this.input.value;
  }

  set value(text) {
    if (text !== this.input.value) this.input.value = text; // Setting it would move the caret.
    this.#number();
  }

  // Marks a line and scrolls to it, or with `null` clears the mark.
  mark(line) {
    this.#mark.hidden = !line;
    if (!line) return;
    this.#mark.dataset.line = line;
    this.node.style.setProperty("--line", line - 1);
    const height = parseFloat(getComputedStyle(this.input).lineHeight);
    const offset = (line - 1) * height - this.input.scrollTop;
    if (offset < 0 || offset > this.input.clientHeight - 2 * height) this.input.scrollTop = (line - 1) * height - this.input.clientHeight / 2;
  }

  goTo(line) {
    const start = this.value.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.input.focus();
    this.input.setSelectionRange(start, start);
    this.mark(line);
  }

  #number() {
    const count = this.value.split("\n").length;
    if (count !== this.#count) this.#numbers.textContent = Array.from({ length: count }, (_, index) => index + 1).join("\n");
    this.#count = count;
  }
}
