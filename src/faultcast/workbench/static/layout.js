// Chooses where a graph's nodes go, until the user moves them.

const MAX_LABEL_LENGTH = 32;
export const NARROW = 480; // On a canvas under this width, a graph runs downwards.
const ASPECT_RATIO = 2; // A canvas is about twice as wide as it is high.

export const shortened = (text) => (text.length > MAX_LABEL_LENGTH ? `…${text.slice(1 - MAX_LABEL_LENGTH)}` : text);
// Half of a node's width and height.
export const halves = (node) => (node.kind === "dot" ? [4, 4] : [Math.max(4 * shortened(node.label).length + 12, 22), 16]);

function shortestDepths(first, leaving) {
  const depths = new Map([[first, 0]]);
  for (const [id, depth] of depths) {
    for (const { to } of leaving.get(id) ?? []) if (!depths.has(to)) depths.set(to, depth + 1);
  }
  return depths;
}

// Depths by the longest path, so that every link points forward unless it closes a cycle.
function longestDepths(first, leaving) {
  const [seen, order] = [new Set(), []];
  const visit = (id) => {
    seen.add(id);
    for (const { to } of leaving.get(id) ?? []) if (!seen.has(to)) visit(to);
    order.unshift(id);
  };
  visit(first);
  const depths = new Map(order.map((id) => [id, 0]));
  order.forEach((id, place) => {
    const onward = (leaving.get(id) ?? []).filter(({ to }) => order.indexOf(to) > place);
    for (const { to } of onward) depths.set(to, Math.max(depths.get(to), depths.get(id) + 1));
  });
  return depths;
}

// Returns [left, top, width, height] of the nodes, with room for their badges and for the canvas's buttons.
export function boundsOf(nodes, places) {
  const spans = nodes.map((node) => [places.get(node.id), halves(node)[0], node.isInTree ? 44 : 14]);
  const [left, right] = [Math.min(...spans.map(([[x], half]) => x - half - 16)), Math.max(...spans.map(([[x], half, beside]) => x + half + beside))];
  const [top, bottom] = [Math.min(...spans.map(([[, y]]) => y)), Math.max(...spans.map(([[, y]]) => y))];
  const above = nodes.some((node) => node.isInTree) ? 40 : 66;
  return nodes.length ? [left, top - above, right - left, bottom - top + above + 64] : [0, 0, 1, 1];
}

// Returns the `known` places of nodes, and a free place for each of the others.
// `room` is the canvas's width and greatest height, and `layOut(room)` the graph's own layout, if it has one.
export function placed(nodes, edges, last, known, room, layOut) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const places = new Map(known.filter(([id]) => byId.has(id)));
  const fresh = layOut?.(room) ?? layered(nodes, edges, last, room[0] < NARROW);
  if (!places.size) return fresh;
  const isTaken = (id, [x, y]) => [...places].some(([other, at]) =>
    Math.abs(at[0] - x) < halves(byId.get(id))[0] + halves(byId.get(other))[0] + 6 && Math.abs(at[1] - y) < 45);
  for (const [id, place] of fresh) {
    if (places.has(id)) continue;
    while (isTaken(id, place)) place[1] += 50;
    places.set(id, place);
  }
  return places;
}

// Lays nodes out in columns from the first node on, or in rows if `isUpright`. A diagram's `last` node comes after them all.
export function layered(nodes, edges, last, isUpright = false) {
  const [leaving, entering] = [Map.groupBy(edges, (edge) => edge.from), Map.groupBy(edges, (edge) => edge.to)];
  const depths = (last ? longestDepths : shortestDepths)(nodes[0]?.id, leaving);
  depths.delete(last);
  const deepest = Math.max(1, ...depths.values());
  const columns = Map.groupBy(nodes, (node) => (node.id === last ? deepest + 1 : depths.get(node.id) ?? 1));
  const tallest = Math.max(1, ...[...columns.values()].map((column) => column.length));
  const least = 50 + 2 * Math.max(30, ...nodes.map((node) => halves(node)[0]));
  const height = Math.min(Math.max((least * columns.size) / ASPECT_RATIO / tallest, 50), 140);
  const width = Math.min(Math.max((ASPECT_RATIO * height * (tallest - 1)) / columns.size, least), 2.5 * least);
  const places = new Map();
  // Each node goes near those that lead to it, so that few links cross.
  const pull = ({ id }) => {
    const before = (entering.get(id) ?? []).filter(({ from }) => places.has(from));
    return before.reduce((sum, { from }) => sum + places.get(from)[isUpright ? 0 : 1] / before.length, 0);
  };
  for (const [depth, column] of [...columns].sort(([a], [b]) => a - b)) {
    column.toSorted((a, b) => pull(a) - pull(b)).forEach(({ id }, place) => {
      const aside = place - (column.length - 1) / 2;
      places.set(id, isUpright ? [least * aside, 76 * depth] : [width * depth, height * aside]);
    });
  }
  return places;
}
