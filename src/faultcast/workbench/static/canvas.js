// A graph to look at and edit, by pointer or by keyboard.
// A node is {id, label, kind}, and may have a `badge` above it, a `title`, and the `name` that it stands
// for if that is not its id. An edge is {from, to, label}, and `places` maps an id to [x, y].
// Nodes that are `isInTree` are joined by wires, and others by arrows.

import { button, el, N_, row, t } from "./dom.js";
import { boundsOf, halves, layered, NARROW, shortened } from "./layout.js";
import { hangs, wire } from "./tree_layout.js";

export const MAX_NODES = 250;
const ARROWS = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] };
const [USUAL_WIDTH, USUAL_HEIGHT, MAX_HEIGHT, TALL_SCALE, MAX_SCALE] = [600, 330, 760, 0.9, 1.1];
const MAX_ROUTED_EDGES = 150;
const ALONG = Array.from({ length: 15 }, (_, step) => (step + 1) / 16);

export class Canvas {
  #view = [0, 0, 600, 330];
  #shapes = new Map();
  #lines = [];

  // `on` may have: select(selection), move(id, isByKey), link(from, to) and remove().
  constructor(name, on = {}) {
    Object.assign(this, { on, selected: null, linking: false, faulty: [], nodes: [], edges: [], places: new Map() });
    this.marker = `head-${name}`;
    this.layer = el("g");
    const head = el("marker",
      { id: this.marker, viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 11, markerHeight: 11, orient: "auto", markerUnits: "userSpaceOnUse" },
      el("path", { d: "M0 1L10 5L0 9z", fill: "#6b7280" }));
    this.svg = el("svg", { class: "canvas", id: name, tabindex: -1, role: "group", "aria-label": t("Graph") }, el("defs", {}, head), this.layer);
    this.svg.addEventListener("pointerdown", (event) => this.#press(event));
    this.svg.addEventListener("wheel", (event) => {
      // Until the graph has the focus, the wheel scrolls the page.
      if (!event.ctrlKey && !this.svg.contains(document.activeElement)) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.15 : 1 / 1.15);
    }, { passive: false });
    this.buttons = [
      button("+", () => this.zoom(0.8), { "aria-label": t("Zoom in") }),
      button("−", () => this.zoom(1.25), { "aria-label": t("Zoom out") }),
      button(N_("Fit"), () => this.fit()),
    ];
  }

  get withButtons() {
    return el("div", {}, row(this.buttons), this.svg);
  }

  // The width that the canvas has, and the height that it can grow to.
  get room() {
    return [this.svg.clientWidth || Math.min(USUAL_WIDTH, innerWidth - 34), MAX_HEIGHT];
  }

  draw(nodes, edges, places) {
    const focused = this.svg.contains(document.activeElement) && document.activeElement.dataset.key;
    Object.assign(this, { nodes, edges, places });
    this.#shapes = new Map(nodes.map((node) => [node.id, { node, shape: this.#node(node) }]));
    const known = edges.filter((edge) => this.#shapes.has(edge.from) && this.#shapes.has(edge.to));
    const pairs = new Set(known.map((edge) => JSON.stringify([edge.from, edge.to])));
    this.#lines = known.map((edge) => ({ edge, shape: this.#edge(edge), twoWay: pairs.has(JSON.stringify([edge.to, edge.from])) }));
    this.layer.replaceChildren(...[...this.#lines, ...this.#shapes.values()].map(({ shape }) => shape));
    this.#place();
    this.mark();
    if (focused) this.focus(focused);
  }

  focus(key = JSON.stringify(this.selected)) {
    ([...this.layer.children].find((shape) => shape.dataset.key === key) ?? this.svg).focus();
  }

  // The canvas grows in height, so that a tall graph is drawn as large as its width allows.
  fit() {
    const [left, top, width, height] = boundsOf(this.nodes, this.places);
    const scale = Math.min(this.room[0] / width, this.room[1] / height, Math.max(USUAL_HEIGHT / height, TALL_SCALE), MAX_SCALE);
    const [across, down] = [this.room[0] / scale, Math.max(height, USUAL_HEIGHT / scale)];
    this.svg.style.height = `${Math.round(down * scale)}px`;
    this.svg.classList.toggle("tall", down * scale > USUAL_HEIGHT + 1);
    this.#look([left + (width - across) / 2, top + (height - down) / 2, across, down]);
  }

  zoom(factor) {
    const [x, y, width, height] = this.#view;
    this.#look([x + (width * (1 - factor)) / 2, y + (height * (1 - factor)) / 2, width * factor, height * factor]);
  }

  // Shows the selection, and dims all but a selected node's neighbours.
  mark() {
    const { node: id, edge: pair } = this.selected ?? {};
    const touches = (edge) => edge.from === id || edge.to === id;
    const near = new Set(this.edges.filter(touches).flatMap((edge) => [edge.from, edge.to]));
    const dims = near.size > 0 && !this.linking;
    const faulty = new Set(this.faulty.map((selection) => JSON.stringify(selection)));
    for (const { node, shape } of this.#shapes.values()) {
      shape.classList.toggle("selected", node.id === id);
      shape.classList.toggle("faulty", faulty.has(shape.dataset.key));
      shape.classList.toggle("dim", dims && !near.has(node.id) && !faulty.has(shape.dataset.key));
    }
    for (const { edge, shape } of this.#lines) {
      shape.classList.toggle("selected", edge.from === pair?.[0] && edge.to === pair[1]);
      shape.classList.toggle("faulty", faulty.has(shape.dataset.key));
      shape.classList.toggle("dim", dims && !touches(edge));
    }
  }

  // Shades the nodes by their shares, which are given by name, and outlines those with the greatest.
  weigh(shares) {
    const greatest = [...shares.values()].reduce((a, b) => Math.max(a, b), 0);
    for (const { node, shape } of this.#shapes.values()) {
      const share = shares.get(node.name ?? node.id) ?? 0;
      shape.classList.toggle("weighed", share > 0);
      shape.classList.toggle("weakest", share > 0 && share > 0.999999 * greatest);
      shape.style.setProperty("--weight", share / (greatest || 1));
      shape.querySelector(".weight").textContent = share >= 0.005 ? `${Math.round(100 * share)}%` : "";
    }
  }

  nodeOf(selection) {
    return this.#shapes.get(selection?.node)?.node;
  }

  labelOf({ node, edge = [node] }) {
    return edge.map((id) => this.nodeOf({ node: id })?.label ?? id).join(" → ");
  }

  choose(selection) {
    const from = this.selected?.node;
    const links = this.linking && from !== undefined && selection?.node !== undefined;
    this.selected = links ? null : selection;
    if (links) this.on.link(from, selection.node);
    this.mark();
    this.on.select?.(this.selected);
  }

  #look(view) {
    this.#view = view;
    this.svg.setAttribute("viewBox", view.join(" "));
  }

  #item(kind, label, selection, ...children) {
    const onkeydown = (event) => {
      const step = selection.node !== undefined && ARROWS[event.key];
      if (event.key === "Enter" || event.key === " ") this.choose(selection);
      else if (event.key === "Escape") this.choose(null);
      else if (event.key === "Delete" && this.on.remove) this.on.remove((this.selected = selection));
      else if (step) {
        this.#shift(selection.node, step);
        this.on.move?.(selection.node, true);
      } else return;
      event.preventDefault();
    };
    const key = JSON.stringify(selection);
    return el("g", { class: kind, tabindex: 0, role: "button", "aria-label": label, "data-key": key, onkeydown },
      ...children, el("title", {}, label));
  }

  #node(node) {
    const [width, height] = halves(node);
    const round = /end|junction|dot|event/.test(node.kind) ? height : 4;
    const item = this.#item(`node ${node.kind ?? ""}`, node.label, { node: node.id },
      el("rect", { x: -width, y: -height, width: 2 * width, height: 2 * height, rx: round }),
      el("text", {}, shortened(node.label)),
      el("text", { class: "badge" }, node.badge),
      el("text", { class: "weight" }));
    item.style.setProperty("--half", `${width}px`);
    if (node.title) item.querySelector("title").textContent = `${node.label}: ${node.title}`;
    if (node.kind === "dot") for (const name of ["tabindex", "role"]) item.removeAttribute(name);
    return item;
  }

  #edge(edge) {
    const selection = { edge: [edge.from, edge.to] };
    return this.#item("edge", this.labelOf(selection), selection,
      el("path"), el("path", { class: "grip" }), el("text", {}, edge.label ?? ""));
  }

  #shift(id, [dx, dy]) {
    const [x, y] = this.places.get(id);
    this.places.set(id, [x + dx, y + dy]);
    this.#place();
  }

  #place() {
    for (const { node, shape } of this.#shapes.values()) {
      shape.setAttribute("transform", `translate(${this.places.get(node.id)})`);
    }
    const wires = this.#wires();
    for (const { edge, shape, twoWay } of this.#lines) {
      shape.firstChild.setAttribute("marker-end", wires.get(edge) ? "none" : `url(#${this.marker})`);
      const [x, y] = this.places.get(edge.from);
      const via = this.#via(edge, twoWay);
      const [start, end] = [edge.from, edge.to].map((id) => this.#border(id, via));
      const loops = edge.from === edge.to;
      const d = wires.get(edge) ?? (loops ? `M${x - 10} ${y - 16}c-20 -40 40 -40 20 0` : `M${start}Q${via} ${end}`);
      const middle = loops ? [x, y - 54] : [0, 1].map((axis) => 0.36 * start[axis] + 0.48 * via[axis] + 0.16 * end[axis]);
      for (const path of shape.querySelectorAll("path")) path.setAttribute("d", d);
      shape.querySelector("text").setAttribute("transform", `translate(${middle})`);
    }
  }

  // Returns the paths of a tree's edges. A further use of a shared input gets none, and so an arrow.
  #wires() {
    const boxOf = (id) => {
      const [[x, y], [half]] = [this.places.get(id), halves(this.#shapes.get(id).node)];
      return { x, y, left: x - half, right: x + half };
    };
    const edges = this.#lines.map(({ edge }) => edge).filter(({ to }) => this.#shapes.get(to).node.isInTree);
    const wires = new Map();
    // Of the gates that share an input, the nearest one above it gets the wire.
    const distance = ({ from, to }) => {
      const [input, gate] = [boxOf(from), boxOf(to)];
      return input.y > gate.y ? Math.abs(input.left - gate.left) + input.y - gate.y : Infinity;
    };
    const nearest = [...Map.groupBy(edges, (edge) => edge.from).values()].map((uses) => uses.reduce((a, b) => (distance(b) < distance(a) ? b : a)));
    for (const [id, inputs] of Map.groupBy(nearest, (edge) => edge.to)) {
      const [gate, boxes] = [boxOf(id), inputs.map(({ from }) => boxOf(from))];
      inputs.forEach((edge, number) => {
        const isHanging = hangs(boxes[number], gate, boxes);
        this.#shapes.get(edge.from).shape.classList.toggle("hanging", isHanging);
        wires.set(edge, wire(boxes[number], gate, isHanging));
      });
    }
    return wires;
  }

  // Returns the control point of the least bend that keeps two directions apart and avoids other nodes.
  #via({ from, to }, twoWay) {
    const [[x, y], [toX, toY]] = [this.places.get(from), this.places.get(to)];
    const length = Math.hypot(toX - x, toY - y) || 1;
    const vias = (twoWay ? [24, 70, 130] : [0, 70, -70, 130, -130, 200, -200]).map((bend) =>
      [(x + toX) / 2 + (bend * (toY - y)) / length, (y + toY) / 2 - (bend * (toX - x)) / length]);
    if (this.edges.length > MAX_ROUTED_EDGES) return vias[0];
    const others = this.nodes.filter((node) => node.id !== from && node.id !== to)
      .map((node) => [...this.places.get(node.id), ...halves(node)]);
    const isClear = ([viaX, viaY]) => ALONG.every((s) => {
      const at = (start, via, end) => (1 - s) ** 2 * start + 2 * s * (1 - s) * via + s ** 2 * end;
      const [atX, atY] = [at(x, viaX, toX), at(y, viaY, toY)];
      return others.every(([midX, midY, width, height]) => Math.abs(atX - midX) > width + 3 || Math.abs(atY - midY) > height + 3);
    });
    return vias.find(isClear) ?? vias[0];
  }

  #border(id, [towardX, towardY]) {
    const [[x, y], [width, height]] = [this.places.get(id), halves(this.#shapes.get(id).node)];
    const reach = Math.max(Math.abs(towardX - x) / width, Math.abs(towardY - y) / height, 1);
    return [x + (towardX - x) / reach, y + (towardY - y) / reach];
  }

  // A press that does not move is a click. One that does drags its node, or else the view.
  #press(event) {
    const key = event.target.closest("[data-key]")?.dataset.key;
    const selection = key ? JSON.parse(key) : null;
    let [last, moved] = [event, false];
    const drag = (now) => {
      const scale = this.svg.getScreenCTM().a;
      const step = [(now.clientX - last.clientX) / scale, (now.clientY - last.clientY) / scale];
      if (!moved && Math.hypot(...step) * scale < 4) return;
      [last, moved] = [now, true];
      if (selection?.node !== undefined) this.#shift(selection.node, step);
      else this.#look([this.#view[0] - step[0], this.#view[1] - step[1], ...this.#view.slice(2)]);
    };
    const pressed = new AbortController();
    addEventListener("pointermove", drag, { signal: pressed.signal });
    const release = ({ type }) => {
      pressed.abort();
      if (!moved && type === "pointerup") this.choose(selection);
      else if (moved && selection?.node !== undefined) this.on.move?.(selection.node, false);
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: pressed.signal });
  }
}

// Returns a read-only canvas, given names by number and links of [from, to, weight].
export function chainCanvas(name, names, kinds, links, on) {
  const nodes = names.map((label, id) => ({ id, label, kind: kinds[id] }));
  const labelled = links.length <= 40;
  const edges = links.map(([from, to, weight]) => ({ from, to, label: labelled && `${+weight.toPrecision(3)}` || "" }));
  const canvas = new Canvas(name, on);
  canvas.draw(nodes, edges, layered(nodes, edges, undefined, canvas.room[0] < NARROW));
  canvas.fit();
  return canvas;
}
