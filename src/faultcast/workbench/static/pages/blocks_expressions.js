// Reads, rewrites and draws `works` expressions, in the syntax that the server reads.
// A parsed expression is {name}, or {needed, inputs} for a gate. An `atleast` gate also has
// `count`: where its number stands in the text.

const BARE = /^[^\s(),"'&|!]+$/;
const TOKEN = /"((?:[^"]|"")*)"|'([^']*)'|([^\s(),"'&|!]+)|\S/g;
const KEYWORD = /^(and|or|atleast|not)$/i;
export const TREE_KEYWORD = /^(and|or|atleast|not|xor|nand|nor|iff|imply|cardinality|true|false)$/i;

export const quoted = (name, keyword = KEYWORD) =>
  (BARE.test(name) && !keyword.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

// Each token is {kind, text, start, end}. Its kind is "name", "count", or else its text.
export function tokensOf(expression, keyword = KEYWORD) {
  const tokens = [];
  for (const found of `${expression}`.matchAll(TOKEN)) {
    const [whole, double, single, bare] = found;
    const text = double?.replaceAll('""', '"') ?? single ?? whole;
    const isName = double !== undefined || single !== undefined || (bare !== undefined && !keyword.test(bare));
    const [opener, secondOpener] = [tokens.at(-2)?.kind, tokens.at(-4)?.kind];
    const isCount = tokens.at(-1)?.kind === "(" ? ["atleast", "cardinality"].includes(opener) : opener === "count" && secondOpener === "cardinality";
    const kind = isName ? (isCount ? "count" : "name") : text.toLowerCase();
    tokens.push({ kind, text, start: found.index, end: found.index + whole.length });
  }
  return tokens;
}

export const spliced = (text, { start, end }, replacement) => `${text}`.slice(0, start) + replacement + `${text}`.slice(end);

export function renamedIn(expression, old, name, keyword = KEYWORD) {
  const uses = tokensOf(expression, keyword).filter(({ kind, text }) => kind === "name" && text === old);
  return uses.reduceRight((text, token) => spliced(text, token, quoted(name, keyword)), `${expression}`);
}

// Throws if the text is not an expression. The server says what is wrong with it.
export function parse(expression) {
  const tokens = tokensOf(expression).reverse();
  const accept = (kind) => tokens.at(-1)?.kind === kind && tokens.pop();
  const expect = (kind) => {
    if (tokens.at(-1)?.kind !== kind) throw new SyntaxError(kind);
    return tokens.pop();
  };
  const joined = (separator, item) => {
    const items = [item()];
    while (accept(separator)) items.push(item());
    return items;
  };
  const gate = (inputs, needed = inputs.length) => (inputs.length > 1 ? { needed, inputs } : inputs[0]);
  const either = () => gate(joined("or", () => gate(joined("and", operand))), 1);
  function operand() {
    if (tokens.at(-1)?.kind === "name") return { name: tokens.pop().text };
    const isCounted = accept("atleast");
    expect("(");
    const count = isCounted && expect("count");
    const inner = count ? expect(",") && { needed: +count.text, inputs: joined(",", either), count } : either();
    expect(")");
    return inner;
  }
  const root = either();
  if (tokens.length) throw new SyntaxError("end");
  return root;
}

function written(node, isInner = false) {
  if (!node.inputs) return quoted(node.name);
  if (node.count) return `atleast(${node.needed}, ${node.inputs.map((input) => written(input)).join(", ")})`;
  const text = node.inputs.map((input) => written(input, true)).join(node.needed === 1 ? " or " : " and ");
  return isInner ? `(${text})` : text;
}

// Returns the expression without a name, or "" if nothing is left of it.
export function without(expression, name) {
  const pruned = (node) => {
    if (!node.inputs) return node.name === name ? null : node;
    const inputs = node.inputs.map(pruned).filter(Boolean);
    return inputs.length > 1 ? { ...node, inputs, needed: Math.min(node.needed, inputs.length) } : inputs[0];
  };
  try {
    const root = pruned(parse(expression));
    return root ? written(root) : "";
  } catch {
    return expression;
  }
}

// Returns a gate's formula without one of its inputs, or "" if it has no other.
// A formula that cannot be read, or that would change its meaning, stays for the server to mark.
export function withoutInput(formula, name) {
  const tokens = tokensOf(formula, TREE_KEYWORD).reverse();
  const accept = (kind) => tokens.at(-1)?.kind === kind && tokens.pop();
  const joined = (separator, item) => {
    const items = [item()];
    while (accept(separator)) items.push(item());
    return items.filter(Boolean);
  };
  const either = () => joined("or", () => joined("xor", () => joined("and", operand).join(" and ")).join(" xor ")).join(" or ");
  function operand() {
    const { kind, text, start, end } = tokens.pop();
    if (["name", "count", "true", "false"].includes(kind)) return kind === "name" && text === name ? "" : `${formula}`.slice(start, end);
    if (kind === "not") return operand().replace(/^(?=.)/s, "not ");
    if (kind !== "(" && !accept("(")) throw new SyntaxError(kind);
    const items = joined(",", either);
    if (!accept(")")) throw new SyntaxError(")");
    const counts = items.splice(0, { atleast: 1, cardinality: 2 }[kind] ?? 0).map((count) => Math.min(count, items.length));
    if (!items.length) return "";
    if (items.length === 1 && ["iff", "imply"].includes(kind)) throw new SyntaxError(kind);
    if (items.length === 1 && ["(", "xor"].includes(kind)) return tokensOf(items[0], TREE_KEYWORD).length > 1 ? `(${items[0]})` : items[0];
    return `${kind === "(" ? "" : text}(${[...counts, ...items].join(", ")})`;
  }
  try {
    const left = either();
    return tokens.length ? formula : left;
  } catch {
    return formula;
  }
}

export function inSeries(expression, addition) {
  const text = `${expression}`.trim();
  const hasOr = tokensOf(text).some(({ kind }) => kind === "or");
  return text ? `${hasOr && !isProduct(text) ? `(${text})` : text} and ${addition}` : addition;
}

function isProduct(text) {
  let depth = 0;
  return tokensOf(text).every(({ kind }) => (depth += (kind === "(") - (kind === ")")) > 0 || kind !== "or");
}

// Draws the model's expression from left to right, or throws if it cannot.
// A component that recurs gets a node each time. A k-of-n node has the `count` and the `group` of its gate.
export function drawn(model, widthOf, limit) {
  const [nodes, edges, places, copies] = [[], [], new Map(), new Map()];
  let steps = 0;
  // A piece has its nodes' ids, its size, and the nodes by which it is entered and left.
  const point = (node) => {
    const width = widthOf(node);
    nodes.push(node);
    places.set(node.id, [width / 2, 0]);
    return { ids: [node.id], entries: [node.id], exits: [node.id], width, height: 58 };
  };
  const dot = () => point({ id: `\0${nodes.length}`, label: "", kind: "dot" });
  const move = (piece, dx, dy) => piece.ids.forEach((id) => places.set(id, [places.get(id)[0] + dx, places.get(id)[1] + dy]));
  const series = (pieces) => pieces.reduce((left, right) => {
    if (left.exits.length > 1 && right.entries.length > 1) return series([left, dot(), right]);
    for (const from of left.exits) for (const to of right.entries) edges.push({ from, to });
    move(right, left.width + 40, 0);
    const size = { width: left.width + 40 + right.width, height: Math.max(left.height, right.height) };
    return { ids: [...left.ids, ...right.ids], entries: left.entries, exits: right.exits, ...size };
  });
  const parallel = (pieces) => {
    const width = Math.max(...pieces.map((piece) => piece.width));
    const height = pieces.reduce((sum, piece) => sum + piece.height, 0);
    let top = -height / 2;
    for (const piece of pieces) {
      move(piece, (width - piece.width) / 2, top + piece.height / 2);
      top += piece.height;
    }
    const [ids, entries, exits] = ["ids", "entries", "exits"].map((key) => pieces.flatMap((piece) => piece[key]));
    return { ids, entries, exits, width, height };
  };
  function piece(node, group) {
    if (++steps > 4 * limit) throw new RangeError("size");
    const { name, needed, inputs, count } = node;
    if (!inputs && Object.hasOwn(model.groups ?? {}, name)) return piece(parse(model.groups[name]), name);
    if (!inputs) {
      copies.set(name, (copies.get(name) ?? 0) + 1);
      const isFirst = copies.get(name) === 1 && name !== "in" && name !== "out";
      return point({ id: isFirst ? name : `\0${nodes.length}`, name, label: name, kind: "" });
    }
    const pieces = inputs.map((input) => piece(input, group));
    if (!count) return needed === 1 ? parallel(pieces) : series(pieces);
    // Each input must reach the k-of-n node by one link, since the node counts its links.
    const branches = parallel(pieces.map((branch) => (branch.exits.length > 1 ? series([branch, dot()]) : branch)));
    const label = `${needed}/${inputs.length}`;
    return series([branches, point({ id: `\0${nodes.length}`, label, kind: "junction voter", needed, count, group })]);
  }
  const end = (id) => point({ id, label: id, kind: "end" });
  series([end("in"), piece(parse(model.works)), end("out")]);
  return { nodes, edges, places, hasRepeats: [...copies.values()].some((count) => count > 1) };
}
