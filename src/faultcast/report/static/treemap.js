// Draws the zoomable treemap of risk, from the data of report/risk/treemap.py.
// A report embeds this file, so it imports nothing. Users' text is never parsed as HTML.

// Where each colour but the first begins, as a multiple of the average risk.
const LEVELS = [0.5, 1, 1.5, 3];
// In pixels. A tile shows its contents only if they are large enough to be labelled.
const HEADER = 19;
const PADDING = 2;
const LINE_HEIGHT = 14;
const FONT_SIZES = [12, 11, 10];
const MIN_TILE_AREA = 1700;
const MIN_OPEN_AREA = 14000;
const MIN_CHILD_AREA = 2400;
const MIN_TILES = 12;
const MAX_SUGGESTIONS = 8;
const MAX_MARKS = 25;

function el(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const link = (onclick, ...children) => el("button", { type: "button", className: "link", onclick }, ...children);
const sum = (nodes, measure) => nodes.reduce((total, node) => total + measure(node), 0);
const level = (risk) => LEVELS.filter((limit) => risk >= limit).length;
const number = (value) => value.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 1 });
const fill = (template, values) => template.replace(/\{(\w+)\}/g, (_, name) => number(values[name]));
// A long name may break between its words, and before a dot.
const wordsOf = (text) => text.split(/(?<=[^_.:][_/:-])(?![_:])|(?<=::)|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<!^|[./])(?=\.)/);
const breakable = (text) => wordsOf(text).flatMap((word) => [word, el("wbr")]);

// The tree

function group(name, children, parent) {
  const lines = sum(children, (child) => child.lines);
  const risk = sum(children, (child) => child.risk * child.lines) / (lines || 1);
  return { name, children: children.toSorted((a, b) => b.lines - a.lines), parent, lines, risk };
}

// Returns the root, and the leaf of each unit. A leaf has a `unit`, and any other node `children`.
function buildTree({ units, paths, words }) {
  const folder = () => ({ folders: new Map(), leaves: [] });
  const top = folder();
  const leaves = units.path.map((path, unit) => {
    const steps = paths[path].split("/");
    const name = units.name?.[unit] || steps.pop();
    const within = steps.reduce((above, step) => above.folders.get(step) ?? above.folders.set(step, folder()).get(step), top);
    within.isFile ||= Boolean(units.name?.[unit]);
    const leaf = { name, unit, lines: units.lines[unit], risk: units.risk[unit], rank: units.rank[unit] };
    within.leaves.push(leaf);
    return leaf;
  });
  const build = (name, content) => {
    // Folders that hold one folder take no level, or `src/main/java` would fill the screen.
    if (content !== top && !content.leaves.length && content.folders.size === 1) {
      const [[step, only]] = content.folders;
      return build(`${name}/${step}`, only);
    }
    const node = group(name, [...[...content.folders].map((pair) => build(...pair)), ...content.leaves]);
    node.isFolder = !content.isFile;
    for (const child of node.children) child.parent = node;
    return node;
  };
  return { root: build(words.all, top), leaves };
}

const leavesOf = (node) => (node.children ? node.children.flatMap(leavesOf) : [node]);
const ancestry = (node) => (node ? [...ancestry(node.parent), node] : []);
const ranked = (node) => leavesOf(node).filter((leaf) => leaf.rank).sort((a, b) => a.rank - b.rank);

// The layout

// Lays out nodes, in their order, in rows of nearly square tiles (Bruls, Huizing and van
// Wijk, "Squarified Treemaps", 2000).
function squarify(nodes, width, height) {
  const scale = (width * height) / sum(nodes, (node) => node.lines);
  const areas = nodes.map((node) => node.lines * scale);
  const boxes = [];
  for (let start = 0, x = 0, y = 0; start < nodes.length; ) {
    const isColumn = width - x > height - y;
    const side = isColumn ? height - y : width - x;
    const aspect = (area, last) => {
      const [row, squared] = [areas.slice(start, last + 1), (area / side) ** 2];
      return Math.max(Math.max(...row) / squared, squared / Math.min(...row));
    };
    let [end, area] = [start + 1, areas[start]];
    while (end < nodes.length && aspect(area + areas[end], end) <= aspect(area, end - 1)) area += areas[end++];
    const depth = area / side;
    for (let along = 0; start < end; along += areas[start++] / depth) {
      const length = areas[start] / depth;
      boxes.push(isColumn ? [x, y + along, depth, length] : [x + along, y, length, depth]);
    }
    if (isColumn) x += depth;
    else y += depth;
  }
  return boxes;
}

// Returns the children to draw in an area. Those too small to click become one last tile.
function visibleChildren(node, area, words, atLeast) {
  const children = node.children.filter((child) => child.lines > 0);
  const tooSmall = children.findIndex((child) => (child.lines / node.lines) * area < MIN_TILE_AREA);
  // Each zoom into the small ones must show a screenful, even where all are of one size.
  const count = Math.max(tooSmall, atLeast > 1 && tooSmall === 0 ? Math.floor(area / MIN_TILE_AREA / 2) : 0, atLeast);
  if (tooSmall < 0 || children.length - count < 2) return children;
  const small = children.slice(count);
  const rest = group(fill(words.smaller, { count: small.length }), small, node.isRest ? node.parent : node);
  return [...children.slice(0, count), { ...rest, isRest: true, from: node }];
}

function isOpen(node, width, height) {
  const area = width * (height - HEADER);
  if (!node.children || node.isRest || area < MIN_OPEN_AREA || width < 90 || height < 70) return false;
  const readable = node.children.filter((child) => (child.lines / node.lines) * area >= MIN_CHILD_AREA);
  return sum(readable, (child) => child.lines) >= 0.6 * node.lines;
}

// The drawing

const ruler = document.createElement("canvas").getContext("2d");
const widthOf = (text, font) => Object.assign(ruler, { font: `${font} system-ui, sans-serif` }).measureText(text).width;

// Returns ways to write a node's name, longest first.
function namesOf(node, isFunction) {
  if (node.isFolder) {
    // The first of a chain of folders is what tells it from its neighbours.
    const [first, ...steps] = node.name.split("/");
    return [`${node.name}/`, ...(steps.length > 1 ? [`${first}/…/${steps.at(-1)}/`] : []), `${first}/`];
  }
  if (!isFunction) return [node.name, node.name.replace(/(?<=.)\.\w+$/, "")];
  // A class that is named after its file need not be named again.
  const steps = node.name.split(/(?<=\.|::)/);
  const isImplied = steps.length > 1 && node.parent.name.startsWith(steps[0].replace("::", "."));
  return [steps.slice(isImplied ? 1 : 0).join(""), steps.at(-1)];
}

function fits(text, size, width, lines) {
  let used = Infinity;
  for (const word of wordsOf(text).map((part) => widthOf(part, `${size}px`))) {
    if (word > width) return false;
    if ((used += word) > width) [used, lines] = [word, lines - 1];
  }
  return lines >= 0;
}

// Returns the first of `names` that fits in a tile, in the largest type, or else the last, cut short.
function label(names, width, height) {
  const isUpright = width < 44 && height > 2 * width;
  const [along, across] = isUpright ? [height - 8, width - 4] : [width - 8, height - 4];
  const lines = Math.floor(across / LINE_HEIGHT);
  if (lines < 1 || along < 24) return null;
  const choices = names.flatMap((name) => FONT_SIZES.map((size) => [name, size]));
  const fitting = isUpright ? null : choices.find(([name, size]) => fits(name, size, along, Math.min(lines, 3)));
  const [name, size] = fitting ?? choices.at(-1);
  const wraps = fitting || (!isUpright && lines > 1 && fits(name, size, along, Infinity));
  const text = el("span", { className: `name${wraps ? " wraps" : isUpright ? " upright" : ""}` }, wraps ? breakable(name) : name);
  Object.assign(text.style, { fontSize: `${size}px`, webkitLineClamp: lines });
  return text;
}

class Treemap {
  constructor(data) {
    Object.assign(this, data, buildTree(data));
    this.marked = this.listed.map((unit) => this.leaves[unit]);
    this.trail = el("div", { className: "trail" });
    this.tiles = el("div", { className: "tiles" });
    this.panel = el("div", { className: "panel", ariaLive: "polite" });
    const swatches = this.words.levels.map((text, at) => el("span", {}, el("i", { className: `level-${at}` }), text));
    const legend = el("p", { className: "legend" }, el("b", {}, this.words.colour), swatches);
    this.element = el("div", { className: "treemap" },
      el("p", { className: "quiet" }, this.words.hint), this.trail,
      el("div", { className: "body" }, el("div", {}, this.tiles, legend), this.panel));
    this.element.addEventListener("keydown", (event) => event.key === "Escape" && this.zoomOut());
    this.show(this.root);
    new ResizeObserver(() => this.drawTiles()).observe(this.tiles);
  }

  // Zooms to a folder or a file, or selects a unit among its neighbours.
  show(node) {
    const hadFocus = this.element.contains(document.activeElement);
    if (node.children) [this.view, this.selected] = [node, null];
    else [this.view, this.selected] = [this.viewOf(node), node];
    this.drawTrail();
    this.drawTiles();
    this.panel.replaceChildren(...(this.selected ? this.details(node) : this.overview(node)).filter(Boolean));
    this.panel.scrollTop = 0;
    // What had the focus has just been replaced.
    if (hadFocus) (this.tiles.querySelector(".selected") ?? this.trail.lastChild).focus({ preventScroll: true });
  }

  // Returns the view in which a leaf has a tile of its own.
  viewOf(leaf) {
    let view = leaf.parent;
    const area = this.tiles.clientWidth * this.tiles.clientHeight;
    for (;;) {
      const rest = visibleChildren(view, area, this.words, MIN_TILES).find((child) => child.isRest);
      if (!area || !rest?.children.includes(leaf)) return view;
      view = rest;
    }
  }

  zoomOut() {
    this.show(this.view.from ?? this.view.parent ?? this.view);
  }

  drawTrail() {
    const back = el("button", { type: "button", className: "back", onclick: () => this.zoomOut() }, this.words.back);
    back.disabled = this.view === this.root;
    const steps = ancestry(this.view).map((node) => link(() => this.show(node), breakable(node.name)));
    steps.at(-1).ariaCurrent = "location";
    this.trail.replaceChildren(back, ...steps);
  }

  drawTiles() {
    const { clientWidth: width, clientHeight: height } = this.tiles;
    this.tiles.replaceChildren(...(width && height ? this.contents(this.view, [0, 0, width, height], MIN_TILES) : []));
  }

  contents(node, [left, top, width, height], atLeast) {
    const children = visibleChildren(node, width * height, this.words, atLeast);
    return squarify(children, width, height).flatMap(([x, y, ...size], at) => this.tile(children[at], [left + x, top + y, ...size]));
  }

  tile(node, [x, y, width, height]) {
    const risk = fill(this.words.risk, { times: node.risk });
    const title = [node.name, fill(this.words.lines, { count: node.lines }), `${this.words.colour} ${risk}`].join("\n");
    const tile = el("button", { type: "button", title, ariaLabel: node.name, onclick: () => this.choose(node) });
    // In percent, so that the map also fits the paper when it is printed.
    const [across, down] = [100 / this.tiles.clientWidth, 100 / this.tiles.clientHeight];
    Object.assign(tile.style, { left: `${x * across}%`, top: `${y * down}%`, width: `${width * across}%`, height: `${height * down}%` });
    const names = namesOf(node, this.units.name?.[node.unit]);
    if (isOpen(node, width, height)) {
      tile.className = "tile open";
      tile.append(el("span", { className: "name" }, names.find((name) => widthOf(name, "600 12px") < width - 10) ?? names.at(-1)));
      return [tile, ...this.contents(node, [x + PADDING, y + HEADER, width - 2 * PADDING, height - HEADER - PADDING], 1)];
    }
    tile.className = `tile level-${level(node.risk)}`;
    tile.classList.toggle("rest", Boolean(node.isRest));
    tile.classList.toggle("selected", node === this.selected);
    const holds = (leaf) => ancestry(leaf).some((step) => step === node || (node.isRest && node.children.includes(step)));
    const marks = this.marked.slice(0, MAX_MARKS).filter(Boolean).filter(holds).map((leaf) => el("b", {}, leaf.rank));
    tile.append(label(names, width, height - (marks.length && height > 34 ? 14 : 0)) ?? "");
    if (marks.length) tile.append(el("span", { className: "marks" }, marks));
    return [tile];
  }

  choose(node) {
    this.show(node);
    // On a narrow screen the details are under the map.
    if (this.selected) this.panel.firstChild.scrollIntoView({ block: "nearest" });
  }

  placeOf({ unit }) {
    const path = this.units.module?.[unit] ?? this.paths[this.units.path[unit]];
    return this.units.line && this.units.name[unit] ? `${path}:${this.units.line[unit]}` : path;
  }

  measures(node) {
    const risk = fill(this.words.risk, { times: node.risk });
    const rank = node.rank && fill(this.words.rank, { rank: node.rank, count: this.leaves.length });
    const facts = [rank, fill(this.words.lines, { count: node.lines }), node.parent && `${this.words.colour} ${risk}`];
    return el("p", { className: "quiet" }, facts.filter(Boolean).join("\n"));
  }

  overview(node) {
    const entries = ranked(node).slice(0, MAX_SUGGESTIONS).map((leaf) =>
      el("li", {}, el("span", { className: "quiet" }, this.texts[this.units.chance[leaf.unit]]), link(() => this.show(leaf), breakable(leaf.name))));
    return [el("h3", {}, breakable(node.name)), this.measures(node),
      entries.length && el("h4", {}, this.words.first), el("ul", { className: "first" }, entries)];
  }

  details(leaf) {
    const [chance, reason] = [this.units.chance, this.units.reason].map((column) => this.texts[column[leaf.unit]]);
    return [
      el("h3", {}, breakable(leaf.name)),
      this.placeOf(leaf) !== leaf.name && el("p", { className: "place" }, breakable(this.placeOf(leaf))),
      el("p", {}, el("b", { className: "chance" }, chance), " ", this.words.chance),
      reason && el("p", {}, reason), this.measures(leaf), ...(this.units.fixes ? this.pastFixes(leaf) : []),
    ];
  }

  pastFixes({ unit }) {
    const count = this.units.fix_count[unit];
    const site = this.sites[this.units.site[unit]];
    const linked = (commit, text) => (site ? el("a", { href: site + commit, target: "_blank", rel: "noreferrer" }, text) : text);
    const fixes = this.units.fixes[unit].map((at) => this.commits[at]).map(([commit, date, subject]) =>
      el("li", {}, el("span", { className: "quiet" }, date, " ", linked(commit, el("code", {}, commit.slice(0, 8)))), el("div", {}, subject)));
    if (!count) return [el("p", {}, this.words.no_fixes)];
    return [el("h4", {}, fill(this.words.fixes, { count })), el("ul", { className: "fixes" }, fixes),
      count > fixes.length && el("p", { className: "quiet" }, fill(this.words.older, { count: count - fixes.length }))];
  }

  // Makes each row of the short list a way to its unit.
  linkFrom(table) {
    table.classList.add("short-list");
    table.classList.toggle("of-code", Boolean(this.units.line));
    [...table.tBodies[0].rows].forEach((row, at) => {
      const [leaf, cell] = [this.marked[at], row.querySelector(".text")];
      if (!leaf) return;
      const open = () => {
        this.show(leaf);
        this.element.scrollIntoView({ block: "start" });
        this.tiles.querySelector(".selected")?.focus({ preventScroll: true });
      };
      const isFunction = this.units.line && this.units.name[leaf.unit];
      cell.replaceChildren(link(open, breakable(isFunction ? leaf.name : this.placeOf(leaf))));
      if (isFunction) cell.append(" ", el("span", { className: "place" }, breakable(this.placeOf(leaf))));
    });
  }
}

// Returns the treemap's element. `table` is the short list, with a row for each of `data.listed`.
export function treemap(data, table) {
  const map = new Treemap(data);
  if (table && map.marked.length) map.linkFrom(table);
  return map.element;
}
