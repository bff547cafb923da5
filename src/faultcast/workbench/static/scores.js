// The scores that the Defects page sends to the others.

import { el, keep, kept, language, t } from "./dom.js";

// `origin` has the `source` that was scored, and the sentence that names the model.
export function sendScores(rows, origin) {
  // By column, which takes less of the browser's storage.
  const columns = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
  keep("scores", { columns, ...origin, time: Date.now() });
}

function sentScores() {
  const sent = kept("scores", null);
  if (!sent || sent.columns) return sent;
  // Up to version 0.2 they were a list of files, with no word of their origin.
  return Object.keys(sent).length ? { columns: sent } : null;
}

export const withScores = (values) => ({ ...values, scores: values.scored ? sentScores()?.columns : undefined });
export const areScoresUsed = (values) => Boolean(values.scored && sentScores());

function originOf({ columns, source, model, time }) {
  if (!time) return t("An earlier version of faultcast sent them, summed by file. Send them again to keep their functions.");
  const sent = new Date(time).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
  return t("From {source}, sent {sent}. Modules: {count}. {model}.", { source, sent, count: columns.module.length, model });
}

// A box that brings the scores in. Until some are sent it is hidden, unless a message names it.
export function scoresBox(values, changed) {
  const [sent, words] = [sentScores(), t("Use the scores from Defects")];
  const input = el("input", { type: "checkbox", name: "scores", "data-words": words, disabled: !sent });
  input.checked = Boolean(values.scored && sent);
  input.addEventListener("change", () => changed((values.scored = input.checked)));
  const origin = sent ? originOf(sent) : t("None have been sent yet. Score the code on the page “Defects”, and send its scores.");
  return el("label", { class: "field", hidden: !sent }, input, ` ${words}`, el("span", { class: "quiet origin" }, origin));
}

// Says beside a result which scores it rests on.
export function noteScores(results, values) {
  if (!areScoresUsed(values)) return;
  const note = el("p", { class: "quiet" }, t("This uses the scores from Defects."), " ", originOf(sentScores()));
  const answer = [...results.firstChild.querySelectorAll(":scope > .callout")].at(-1);
  (answer ?? results.firstChild.firstChild).after(note);
}
