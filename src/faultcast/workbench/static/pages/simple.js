// A page of fields on the left, and one task's results on the right.

import { N_, choicesOf, el, folded, form, keep, kept, offer } from "../dom.js";
import { noteScores, withScores } from "../scores.js";
import { refresh, withhold } from "../sections.js";
import { Runner } from "../tasks.js";

// The options that settle how an ambiguous table is read.
export const tableFields = () => [
  [N_("Sheet"), "sheet"], [N_("Kind of row"), "kind"], [N_("Header row"), "header-row"], [N_("Encoding"), "encoding"], [N_("Delimiter"), "delimiter"],
  [N_("Decimal mark"), "decimal", choicesOf({ "": N_("As found"), ".": N_("Point"), ",": N_("Comma") })],
];

// Folded fields. A setting that is in force is never hidden, so the group is open if it has one.
export function group(values, changed, title, ...entries) {
  const details = folded(title, form(values, changed, ...entries));
  details.open = entries.some(([, name]) => values[name]);
  return details;
}

// Returns which of the options for a table suit a file. `kind` is for one tool's export, whose error names it.
export function suitsFile(file) {
  const [isWorkbook, isText] = [/\.(xlsx|xlsm|xls|ods)$/i.test(file.name), !/\.(xls.?|ods|parquet|json|xml)$/i.test(file.name)];
  return { kind: false, sheet: isWorkbook, "header-row": isWorkbook || isText, encoding: isText && "bytes" in file, delimiter: isText, decimal: isText };
}

// A page may replace `applies(name)`, which says whether to offer a field; `request()`, which returns what
// to send; and `learn(result)`, which is told each result, or `null` for an error, before fields are offered.
export function simplePage(main, task, example) {
  const values = kept(task, example);
  const [inputs, errors, results] = [el("div"), el("div"), el("div", { id: "results" })];
  const runner = new Runner(inputs, errors, () => update());
  main.append(inputs, el("div", {}, runner.bar, results));
  let [stored, advice] = [JSON.stringify(values), ""];
  // Nothing is stored until the user changes something.
  const store = () => stored !== (stored = JSON.stringify(values)) && keep(task, values);
  // A field that the results or the error advise on is offered too.
  const offerFields = () => offer(inputs, (name) => page.applies(name) || new RegExp(`--${name}(?![a-z-])`).test(advice));
  const update = async () => {
    store();
    offerFields();
    const result = await refresh(results, runner, task, page.request());
    // Results must never stand beside inputs that did not earn them.
    if (result) noteScores(results, values);
    else if (runner.hasFailed) withhold(results);
    else return null;
    advice = result ? JSON.stringify(result.sections) : runner.cause;
    page.learn(result);
    offerFields();
    return result;
  };
  const page = {
    values, inputs, errors, results, runner, store, update,
    applies: () => true, request: () => withScores(values), learn: () => {},
  };
  return page;
}
