import { button, choicesOf, el, fileButton, folded, form, hint, keep, row, scoresBox, t } from "../dom.js";
import { simplePage, tableFields } from "./simple.js";

// Failures in each CPU hour of John Musa's system 1.
const COUNTS = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1, 4, 7, 2, 5, 5, 6, 0, 5, 1, 1, 2, 1, 2, 1, 1];
const HISTORY = ["hour,failures", ...COUNTS.map((count, hour) => `${hour + 1},${count}`)].join("\n");
const TARGET = { "target-intensity": "1" };
const COSTS = { "test-cost": "100", "field-cost": "200" };
const example = () => ({ file: { name: "history", text: HISTORY }, confidence: "0.9", ...TARGET, ...COSTS });
const LAYOUTS = {
  "": "As found", gaps: "Gaps", times: "Times", counts: "Counts",
  cumulative: "Cumulative counts", tracker: "A tracker's export",
};
const ORDERS = { "": "As found", day: "Day first", month: "Month first" };
const TYPING_MILLISECONDS = 500;

export default function growth(main) {
  const { values, inputs, errors, store, update } = simplePage(main, "growth", example());
  const pasted = el("textarea", { name: "history", rows: 7, spellcheck: "false" });
  const chosen = el("span", { class: "quiet" });
  const show = () => {
    if (pasted.value !== values.file.text) pasted.value = values.file.text ?? "";
    chosen.textContent = "bytes" in values.file ? values.file.name : "";
  };
  // The example's target would give a verdict on a history that it was never meant for.
  const take = (file) => {
    const untouched = [TARGET, COSTS].filter((own) => Object.entries(own).every(([name, value]) => values[name] === value));
    for (const name of values.file.text === HISTORY ? untouched.flatMap(Object.keys) : []) {
      values[name] = inputs.querySelector(`[name="${name}"]`).value = "";
    }
    values.file = file;
    store();
    show();
  };
  let timer;
  pasted.addEventListener("input", () => {
    take({ name: "history", text: pasted.value });
    clearTimeout(timer);
    timer = setTimeout(update, TYPING_MILLISECONDS);
  });
  const restart = () => {
    clearTimeout(timer);
    keep("growth", example());
    main.replaceChildren();
    growth(main);
  };
  inputs.append(
    el("label", { class: "field" }, t("Paste a failure history"), pasted),
    hint("Its first line names the columns: `gap`, `time`, `week,failures`, or those of a tracker's export."),
    row(fileButton("Or upload one", "upload", (file) => update(take(file))), button("Example", restart), chosen),
    errors,
    form(values, update,
      ["Target: faults left", "target-faults"], ["Target: failure intensity", "target-intensity"],
      ["Target: reliability", "target-reliability"], ["Mission time", "mission"],
      ["Confidence", "confidence"], ["Horizon", "horizon"],
      ["Cost of a unit of test time", "test-cost"], ["Cost of a fault in the field", "field-cost"],
      ["Cost of a fault in testing", "fix-cost"], ["Cost of a failed mission", "risk-cost"],
      ["Warranty period", "warranty"]),
    scoresBox(values, update),
    folded("How to read it", form(values, update,
      ["Layout", "layout", choicesOf(LAYOUTS)], ["Column", "column"], ["Column of time", "clock"],
      ["Column of effort", "effort"], ["Testing began at", "start"], ["Testing went on until", "end"],
      ["Use only until", "until"], ["Dates", "day-first", choicesOf(ORDERS)], ["Issue types", "type"],
      ["Resolutions", "resolution"], ["Group by column", "by"], ...tableFields(),
      ["Date of the scored code", "scores-at"], ["For how long the scores hold", "scores-window"])));
  show();
  update();
}
