// Draws a report's sections: text, sortable tables and figures.

import { el, hint, N_ } from "./dom.js";
import { withFieldNames } from "./wording.js";

function compare(one, other) {
  const [a, b] = [one, other].map((cell) => parseFloat(cell.replace(/[,<]/g, "")));
  return Number.isNaN(a) || Number.isNaN(b) ? one.localeCompare(other, undefined, { numeric: true }) : a - b;
}

export function table({ header, rows, caption, text_columns = [0], strong_rows = [] }) {
  const side = (column) => text_columns.includes(column) && "text";
  const lines = rows.map((cells, place) =>
    el("tr", { class: strong_rows.includes(place) && "strong" },
      cells.map((cell, column) => el("td", { class: side(column) }, cell))));
  const body = el("tbody", {}, lines);
  const sortBy = (column) => {
    const sign = heads[column].getAttribute("aria-sort") === "descending" ? 1 : -1;
    heads.forEach((head) => head.removeAttribute("aria-sort"));
    heads[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const cell = (line) => line.children[column].textContent;
    body.append(...lines.toSorted((a, b) => sign * compare(cell(a), cell(b))));
  };
  // A table with no first heading is a list of figures, whose order is part of its meaning.
  const heads = header.map((text, column) =>
    el("th", { scope: "col", class: side(column) },
      header[0] ? el("button", { type: "button", onclick: () => sortBy(column) }, text) : text));
  return el("div", { class: "listing", tabindex: 0 },
    el("table", {}, caption && el("caption", {}, withFieldNames(caption)), el("thead", {}, el("tr", {}, heads)), body));
}

// Figures are drawn as they come into view, so that an edit shows its numbers at once.
const waiting = new WeakMap();
let plotly; // It is large, so it loads with the first figure.
const watcher = new IntersectionObserver(async (entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    const { data, layout } = waiting.get(target);
    watcher.unobserve(target);
    await (plotly ??= new Promise((onload) => document.head.append(el("script", { src: "/plotly.js", onload }))));
    if (!target.isConnected) continue;
    Plotly.newPlot(target, data, layout, { responsive: !layout.width, displayModeBar: false });
  }
});

function figure(plot) {
  const place = el("div", { class: "figure", role: "img", "aria-label": plot.layout.title?.text });
  place.style.minHeight = place.style.height = `${plot.layout.height}px`;
  if (plot.layout.width) place.style.height = ""; // It may need a scroll bar.
  waiting.set(place, plot);
  watcher.observe(place);
  return place;
}

function block(content) {
  if (content.figures) return el("div", { class: "figures" }, content.figures.map(figure));
  if (content.items) return el("ul", {}, content.items.map((item) => el("li", {}, withFieldNames(item))));
  if (content.sections) return el("details", {}, el("summary", {}, content.summary), content.sections.map(section));
  if (content.header) return table(content);
  return el("p", { class: content.tone && `callout ${content.tone}` },
    content.heading ? [el("strong", {}, content.heading), " "] : null, withFieldNames(content.text));
}

export const section = ({ heading, blocks }) => el("section", {}, heading ? el("h2", {}, heading) : null, blocks.map(block));

export function empty(place, ...instead) {
  for (const old of place.querySelectorAll(".figure")) {
    watcher.unobserve(old);
    window.Plotly?.purge(old);
  }
  place.replaceChildren(...instead);
  place.classList.toggle("stale", !instead.length);
}

// Takes away results that the inputs no longer earn.
export function withhold(place) {
  empty(place, el("div", { class: "withheld" }, hint(N_("There are no results. The message beside the inputs says why."))));
  place.classList.add("stale");
}

// Runs a task into `place`. What is there fades until new results replace it.
export async function refresh(place, runner, task, fields, fade = true) {
  if (fade) place.classList.add("stale");
  const result = await runner.run(task, fields);
  if (!result) return null;
  empty(place, ...result.sections.map(section));
  return result;
}
