// Builds elements and translates text. Text is never parsed as HTML.

import { kept } from "./store.js";

export { keep, kept } from "./store.js";

const SVG = new Set(["svg", "g", "rect", "path", "text", "defs", "marker", "title"]);

export function el(tag, attributes = {}, ...children) {
  const node = SVG.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

export const languages = await (await fetch("/languages")).json();
export const language = [kept("language"), navigator.language.split("-")[0], "en"].find((code) => Object.hasOwn(languages, code));
const words = await (await fetch(`/words?language=${language}`)).json();

// Translates a template. `{name}` is filled from an object, and `{}` or `{0}` from the arguments.
export function t(template, ...values) {
  let next = 0;
  const known = Object.hasOwn(words, template) ? words[template] : template;
  if (!values.length) return known;
  return known.replace(/\{(\w*)\}/g, (_, name) => (/^\d*$/.test(name) ? values[name || next++] : values[0][name]));
}

// Marks a template for the catalogue. The helpers below translate the text that they are given.
export const N_ = (template) => template;

export const button = (text, onclick, more = {}) =>
  el("button", { type: "button", onclick, ...more }, t(text));

export const row = (...children) => el("div", { class: "row" }, ...children);

export const folded = (text, ...children) =>
  el("details", {}, el("summary", {}, t(text)), ...children);

export const hint = (text) => el("p", { class: "quiet" }, t(text));

export function listed(names, limit = 6) {
  const shown = names.slice(0, limit).join(", ");
  return names.length > limit ? t("{} and {} more", shown, names.length - limit) : shown;
}

export const choicesOf = (texts) => Object.entries(texts).map(([key, text]) => [key, t(text)]);

// A labelled input. `text` is a template, or a list of a template and its values.
// `choices` are pairs of a value and its label; without them the input is a text box.
export function field(text, name, value, changed, choices) {
  const words = t(...[text].flat());
  const shared = { name, "data-words": words, onchange: (event) => changed(event.target.value) };
  const options = choices?.map(([choice, shown]) => el("option", { value: choice }, shown));
  const input = options ? el("select", shared, options) : el("input", { ...shared, value });
  input.value = value ?? "";
  return el("label", { class: "field" }, words, input);
}

// Replaces the content of `place`. If `fresh` has the same inputs, the old ones stay and keep the focus.
export function refill(place, fresh) {
  const [olds, news] = [place, fresh].map((parent) => [...parent.querySelectorAll("input, select")]);
  const [was, is] = [olds, news].map((inputs) => JSON.stringify(inputs.map((input) => [input.name, input.dataset.words, input.textContent])));
  if (!olds.length || was !== is) {
    const focused = olds.find((old) => old === document.activeElement);
    place.replaceChildren(fresh);
    return void news.find((input) => input.name === focused?.name)?.focus();
  }
  olds.forEach((old, number) => {
    const { value, placeholder, dataset } = news[number];
    const isBeingTyped = old === document.activeElement && old.matches("input") && old.defaultValue === value;
    Object.assign(old, { placeholder, defaultValue: value }, isBeingTyped ? {} : { value });
    old.dataset.path = dataset.path ?? "";
  });
}

// Shows only the fields within `place` whose name `applies`, and hides a folded group that has none left.
export function offer(place, applies) {
  for (const input of place.querySelectorAll(".fields > .field > [name]")) {
    input.parentNode.hidden = !applies(input.name) && !input.parentNode.querySelector(".error");
  }
  for (const group of place.querySelectorAll("details:has(.fields)")) group.hidden = !group.querySelector(".field:not([hidden])");
}

// Fields that edit `values`. Each entry is [label, name, choices], and `changed` gets the name.
export function form(values, changed, ...entries) {
  const one = ([text, name, choices]) =>
    field(text, name, values[name], (value) => {
      values[name] = value;
      changed(name);
    }, choices);
  return el("div", { class: "fields" }, entries.map(one));
}

const uploaded = (file) => new Promise((resolve) => {
  const reader = new FileReader();
  reader.onload = () => resolve({ name: file.name, bytes: reader.result.split(",")[1] ?? "" });
  reader.readAsDataURL(file.slice(0, 21 * 2 ** 20)); // Enough to be refused.
});

// `chosen` gets each file as an argument. With `{ multiple: true }`, there may be several.
export function fileButton(text, name, chosen, attributes = {}) {
  const input = el("input", { type: "file", name, hidden: true, ...attributes });
  input.addEventListener("change", async () => {
    const files = [...input.files].map(uploaded);
    input.value = "";
    if (files.length) chosen(...(await Promise.all(files)));
  });
  return el("span", {}, button(text, () => input.click()), input);
}

export function download(name, { text, bytes }) {
  const content = text ?? Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([content]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}
