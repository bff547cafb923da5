// Lays a fault tree out so that its labels can be read, and wires each input to its gate.

import { boundsOf, halves } from "./layout.js";

const READABLE_SCALE = 0.85;
const [ROW, LINE, INDENT, GAP] = [84, 40, 28, 16];
const BESIDE = 36; // A hanging node has its badge or its share on its right.

// Returns the roots, each as {id, half, inputs}. An input that gates share stands under the first of them.
function forestOf(nodes, edges) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const inputs = Map.groupBy(edges.filter(({ from }) => byId.has(from)), (edge) => edge.to);
  const [seen, used] = [new Set(), new Set(edges.map(({ from }) => from))];
  const branch = (id) => {
    seen.add(id);
    return [{ id, half: halves(byId.get(id))[0], inputs: (inputs.get(id) ?? []).flatMap(({ from }) => (seen.has(from) ? [] : branch(from))) }];
  };
  return nodes.toSorted((a, b) => used.has(a.id) - used.has(b.id)).flatMap(({ id }) => (seen.has(id) ? [] : branch(id)));
}

// Gives each node a line, as in a table of contents. Returns the next free line and the right edge.
function hang(branches, left, top, places) {
  let right = left;
  for (const { id, half, inputs } of branches) {
    places.set(id, [left + half, top]);
    const [next, below] = hang(inputs, left + INDENT, top + LINE, places);
    [top, right] = [next, Math.max(right, left + 2 * half + BESIDE, below)];
  }
  return [top, right];
}

// Gates stand above their inputs. With `stacksEvents`, the events of a gate hang in one column.
function topDown(roots, stacksEvents) {
  const places = new Map();
  const shift = ({ id, inputs }, by) => {
    places.get(id)[0] += by;
    inputs.forEach((input) => shift(input, by));
  };
  const visit = (branch, left, top) => {
    const events = branch.inputs.filter(({ inputs }) => !inputs.length);
    const stacked = stacksEvents && events.length > 1 ? events : [];
    if (stacked.length && stacked.length === branch.inputs.length) return hang([branch], left, top, places)[1] + GAP / 2;
    const beside = branch.inputs.filter((input) => !stacked.includes(input));
    let right = beside.reduce((edge, input) => visit(input, edge, top + ROW), left);
    const xs = beside.map(({ id }) => places.get(id)[0]);
    if (stacked.length) {
      xs.push(right);
      right = hang(stacked, right + GAP, top + ROW, places)[1] + GAP / 2;
    }
    const middle = xs.length ? (xs[0] + xs.at(-1)) / 2 : left;
    const overhang = Math.max(left + branch.half - middle, 0);
    branch.inputs.forEach((input) => shift(input, overhang));
    places.set(branch.id, [middle + overhang, top]);
    return Math.max(right + overhang, middle + overhang + branch.half + GAP);
  };
  roots.reduce((left, root) => visit(root, left, 0), 0);
  return places;
}

// Returns the first layout that can be read within `room`, from the widest to the narrowest, or else the best.
export function treeLayout(nodes, edges, room) {
  const [roots, outline] = [forestOf(nodes, edges), new Map()];
  hang(roots, 0, 0, outline);
  const scaleOf = (places) => {
    const [, , width, height] = boundsOf(nodes, places);
    return Math.min(room[0] / width, room[1] / height, READABLE_SCALE);
  };
  return [topDown(roots, false), topDown(roots, true), outline].reduce((best, other) => (scaleOf(other) > scaleOf(best) ? other : best));
}

// Each box is {x, y, left, right}. An input hangs if it is too close below its gate for a rail, or in a column.
export function hangs(input, gate, siblings) {
  const isInColumn = siblings.some((other) => other.y !== input.y && Math.abs(other.left - input.left) < 1);
  return input.y > gate.y + LINE - 4 && (isInColumn || (input.y < gate.y + ROW - 12 && input.left > gate.left + GAP));
}

// Returns the path from an input up to its gate, or nothing if the input is not below it.
export function wire(input, gate, isHanging) {
  const [bottom, rail, trunk] = [gate.y + 16, gate.y + 38, input.left - INDENT / 2];
  if (!isHanging) return input.y > gate.y + ROW - 24 ? `M${input.x} ${input.y - 16}V${rail}H${gate.x}V${bottom}` : undefined;
  const isUnderGate = trunk > gate.left + 4 && trunk < gate.right - 4;
  return `M${input.left} ${input.y}H${trunk}${isUnderGate ? "" : `V${rail}H${gate.x}`}V${bottom}`;
}
