// Where a graph's nodes go, until the user moves them.

const LONGEST_LABEL = 22;
const SHAPE = 2; // A canvas is about twice as wide as it is high.

export const shortened = (text) => (text.length > LONGEST_LABEL ? `…${text.slice(1 - LONGEST_LABEL)}` : text);
export const halves = (node) => [Math.max(4.2 * shortened(node.label).length + 12, 22), 16];

function nearest(first, leaving) {
  const depths = new Map([[first, 0]]);
  for (const [id, depth] of depths) {
    for (const { to } of leaving.get(id) ?? []) if (!depths.has(to)) depths.set(to, depth + 1);
  }
  return depths;
}

// By the longest way there, so that every link but those that close a cycle points forward.
function furthest(first, leaving) {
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

// The places that nodes have, and a free one for each of the others.
export function placed(nodes, edges, last, known) {
  const places = new Map(known.filter(([id]) => nodes.some((node) => node.id === id)));
  const isTaken = ([x, y]) => [...places.values()].some((own) => Math.abs(own[0] - x) < 70 && Math.abs(own[1] - y) < 45);
  for (const [id, place] of layered(nodes, edges, last)) {
    if (places.has(id)) continue;
    while (isTaken(place)) place[1] += 50;
    places.set(id, place);
  }
  return places;
}

// Columns from the first node on. A diagram has a `last` node, which comes after them all.
export function layered(nodes, edges, last) {
  const [leaving, entering] = [Map.groupBy(edges, (own) => own.from), Map.groupBy(edges, (own) => own.to)];
  const depths = (last ? furthest : nearest)(nodes[0]?.id, leaving);
  depths.delete(last);
  const deepest = Math.max(1, ...depths.values());
  const columns = Map.groupBy(nodes, (node) => (node.id === last ? deepest + 1 : depths.get(node.id) ?? 1));
  const tallest = Math.max(1, ...[...columns.values()].map((column) => column.length));
  const least = 50 + 2 * Math.max(30, ...nodes.map((node) => halves(node)[0]));
  const height = Math.min(Math.max((least * columns.size) / SHAPE / tallest, 50), 140);
  const width = Math.min(Math.max((SHAPE * height * (tallest - 1)) / columns.size, least), 2.5 * least);
  const places = new Map();
  // Each node near those that lead to it, so that few links cross.
  const pull = ({ id }) => {
    const before = (entering.get(id) ?? []).filter(({ from }) => places.has(from));
    return before.reduce((sum, { from }) => sum + places.get(from)[1] / before.length, 0);
  };
  for (const [depth, column] of [...columns].sort(([a], [b]) => a - b)) {
    column.toSorted((a, b) => pull(a) - pull(b)).forEach(({ id }, place) =>
      places.set(id, [width * depth, height * (place - (column.length - 1) / 2)]));
  }
  return places;
}
