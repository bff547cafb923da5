// Finds the nodes, the link and the field that an error in the model concerns, and words the error by them.

import { named, withFieldNames, withKeyNames } from "./wording.js";

const DEFINITION = /^(components|k_of_n|modules|gates|events|house_events|labels)\./;

const isWithin = (key, start) => Boolean(key && start) && `${key}.`.startsWith(`${start}.`);
const nameOf = (node) => node.name ?? node.id;

// A node or a link may have the `key` that defines it. A name can hold full stops, so the longest match counts.
function ownersOf({ nodes, edges }, key) {
  const section = key?.match(DEFINITION)?.[1];
  const keyOf = (node) => node.key ?? (section && `${section}.${nameOf(node)}`);
  const matching = nodes.filter((node) => isWithin(key, keyOf(node)));
  const longest = Math.max(...matching.map((node) => keyOf(node).length));
  return [
    ...matching.filter((node) => keyOf(node).length === longest).map(({ id }) => ({ node: id })),
    ...edges.filter((edge) => isWithin(key, edge.key)).map(({ from, to }) => ({ edge: [from, to] })),
  ];
}

// Returns the selections to mark. An error that names nothing is laid on the drawing's loose ends.
export function culpritsOf({ canvas, kind, model }, fault) {
  if (!fault) return [];
  const { hint: _, ...values } = fault.arguments;
  const quoted = canvas.nodes.filter((node) => Object.values(values).some((value) => value.includes(`'${nameOf(node)}'`)));
  const found = [...ownersOf(canvas, fault.key), ...quoted.map(({ id }) => ({ node: id }))];
  return found.length || fault.key ? found : (kind.looseEnds?.(model) ?? []).map((node) => ({ node }));
}

// Returns the error in the page's own terms, and whether they say where it is.
export function inFieldTerms(editor, { key, cause }) {
  const [owner] = ownersOf(editor.canvas, key);
  const settings = [...editor.inspector.settingsOf(owner ?? null), ...editor.conditions.settingsOf(null)];
  const setting = settings.find(({ path }) => isWithin(key, path.join(".")));
  const place = [owner && editor.canvas.labelOf(owner), setting && named(editor.inspector.wordsOf(setting))].filter(Boolean).join(", ");
  const text = withFieldNames(withKeyNames(cause));
  return { text: place ? `${place}: ${text}` : text.replace(/^./, (first) => first.toUpperCase()), isPlaced: Boolean(place) };
}
