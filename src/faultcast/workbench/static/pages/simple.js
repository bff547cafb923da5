// A page of fields on the left, and one task's results on the right.

import { N_, choicesOf, el, keep, kept, withScores } from "../dom.js";
import { refresh } from "../sections.js";
import { Runner } from "../tasks.js";

// The options that settle how an ambiguous table is read.
export const tableFields = () => [
  [N_("Sheet"), "sheet"], [N_("Kind of row"), "kind"], [N_("Header row"), "header-row"], [N_("Encoding"), "encoding"], [N_("Delimiter"), "delimiter"],
  [N_("Decimal mark"), "decimal", choicesOf({ "": N_("As found"), ".": N_("Point"), ",": N_("Comma") })],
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
  return { values, inputs, errors, results, runner, store, update };
}
