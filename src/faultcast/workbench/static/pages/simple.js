// A page of fields on the left, and one task's results on the right.

import { choicesOf, el, keep, kept, withScores } from "../dom.js";
import { refresh } from "../sections.js";
import { Runner } from "../tasks.js";

// What settles how an ambiguous table is read.
export const tableFields = () => [
  ["Sheet", "sheet"], ["Header row", "header-row"], ["Encoding", "encoding"], ["Delimiter", "delimiter"],
  ["Decimal mark", "decimal", choicesOf({ "": "As found", ".": "Point", ",": "Comma" })],
];

export function simplePage(main, task, example) {
  const values = kept(task, example);
  const [inputs, errors, results] = [el("div"), el("div"), el("div", { id: "results" })];
  const runner = new Runner(inputs, errors, () => update());
  main.append(inputs, el("div", {}, runner.bar, results));
  const store = () => keep(task, values);
  const update = () => {
    store();
    return refresh(results, runner, task, withScores(values));
  };
  return { values, inputs, errors, runner, store, update };
}
