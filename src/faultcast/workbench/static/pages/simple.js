// A page of fields on the left, and one task's results on the right.

import { el, keep, kept, withScores } from "../dom.js";
import { refresh } from "../sections.js";
import { Runner } from "../tasks.js";

export function simplePage(main, task, example) {
  const [values, inputs, errors, results] = [kept(task, example), el("div"), el("div"), el("div", { id: "results" })];
  const runner = new Runner(inputs, errors);
  main.append(inputs, el("div", {}, runner.bar, results));
  const store = () => keep(task, values);
  const update = () => {
    store();
    return refresh(results, runner, task, withScores(values));
  };
  return { values, inputs, errors, runner, store, update };
}
