// Builds elements, translates text, and keeps state across reloads. Text is never parsed as HTML.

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

const PREFIX = "faultcast.1.";
const unsaved = new Map();

export function kept(key, fallback) {
  try {
    return unsaved.get(key) ?? JSON.parse(localStorage.getItem(PREFIX + key)) ?? fallback;
  } catch {
    return fallback;
  }
}

export function keep(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value); // Too large for the browser's store.
  }
}

addEventListener("beforeunload", (event) => {
  document.activeElement?.blur(); // This commits the field that is being typed in.
  if (unsaved.size) event.preventDefault();
});

// Calls back with the key of what another tab has kept.
export function onKeptElsewhere(changed) {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && changed(key.slice(PREFIX.length)));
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
  const [olds, news] = [place, fresh].map((parent) => [...parent.querySelectorAll("input")]);
  const [was, is] = [olds, news].map((inputs) => JSON.stringify(inputs.map((input) => [input.name, input.dataset.words])));
  if (!olds.length || was !== is) return place.replaceChildren(fresh);
  olds.forEach((old, number) => {
    const { value, placeholder, dataset } = news[number];
    const isBeingTyped = old === document.activeElement && old.defaultValue === value;
    Object.assign(old, { placeholder, defaultValue: value }, isBeingTyped ? {} : { value });
    old.dataset.path = dataset.path ?? "";
  });
}

// Replaces each flag in a message by the label of the field that has its name.
export const withFieldNames = (text) =>
  text.replace(/(?<=^|[ (])--([a-z-]+)/g, (flag, name) => {
    const words = document.querySelector(`.field > [name="${name}"]`)?.dataset.words;
    return words ? `“${words}”` : flag;
  });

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

// A box that brings in the scores of the Defects page.
export function scoresBox(values, changed) {
  const sent = Object.keys(kept("scores", []));
  const words = t("Use the scores from Defects");
  const input = el("input", { type: "checkbox", name: "scores", "data-words": words, disabled: !sent.length });
  input.checked = Boolean(values.scored && sent.length);
  input.addEventListener("change", () => changed((values.scored = input.checked)));
  return el("label", { class: "field" }, input, ` ${words} (${sent.length})`);
}

export const withScores = (values) => ({ ...values, scores: values.scored && kept("scores", []) });
