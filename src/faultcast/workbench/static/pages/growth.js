import { el, fileButton, folded, form, row, scoresBox, t } from "../dom.js";
import { simplePage } from "./simple.js";

// Failures in each CPU hour of John Musa's system 1.
const COUNTS = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1, 4, 7, 2, 5, 5, 6, 0, 5, 1, 1, 2, 1, 2, 1, 1];
const EXAMPLE = {
  file: { name: "history", text: ["hour,failures", ...COUNTS.map((count, hour) => `${hour + 1},${count}`)].join("\n") },
  "target-intensity": "1",
  confidence: "0.9",
  "test-cost": "100",
  "field-cost": "200",
};
const LAYOUTS = { "": "As found", gaps: "Gaps", times: "Times", counts: "Counts", cumulative: "Cumulative counts", tracker: "A tracker's export" };
const ORDERS = { "": "As found", day: "Day first", month: "Month first" };

export default function growth(main) {
  const { values, inputs, errors, store, update } = simplePage(main, "growth", structuredClone(EXAMPLE));
  const pasted = el("textarea", { name: "history", rows: 7, spellcheck: "false" });
  const show = () => Object.assign(pasted, { value: values.file.text ?? "", placeholder: values.file.name });
  let timer;
  pasted.addEventListener("input", () => {
    store((values.file = { name: "history", text: pasted.value }));
    clearTimeout(timer);
    timer = setTimeout(update, 500);
  });
  const choices = (texts) => Object.entries(texts).map(([key, text]) => [key, t(text)]);
  inputs.append(
    el("label", { class: "field" }, t("Paste a failure history"), pasted),
    row(fileButton("Or upload one", "upload", (file) => update(show((values.file = file))))),
    errors,
    form(values, update,
      ["Target: faults left", "target-faults"], ["Target: failure intensity", "target-intensity"],
      ["Target: reliability", "target-reliability"], ["Mission time", "mission"],
      ["Confidence", "confidence"], ["Horizon", "horizon"],
      ["Cost of a unit of test time", "test-cost"], ["Cost of a fault in the field", "field-cost"], ["Cost of a fault in testing", "fix-cost"]),
    scoresBox(values, update),
    folded("How to read it", form(values, update,
      ["Layout", "layout", choices(LAYOUTS)], ["Column", "column"], ["Use only until", "until"], ["Testing went on until", "end"], ["Dates", "day-first", choices(ORDERS)])));
  show();
  update();
}
