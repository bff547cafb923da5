import { button, choicesOf, form, hint } from "../dom.js";
import { simplePage } from "./simple.js";

const MEASURES = {
  roc_auc: "ROC-AUC", average_precision: "Avg. precision", mcc: "MCC", f1: "F1",
  brier: "Brier", calibration_error: "Calib. error",
};

export default function experiments(main) {
  const { values, inputs, errors, update } = simplePage(main, "experiments", { by: "roc_auc" });
  inputs.append(
    hint("The runs that training tracked in this folder, each beside size alone."),
    form(values, update, ["Rank by", "by", choicesOf(MEASURES)], ["Experiment", "experiment"]),
    button("Refresh", update), errors);
  update();
}
