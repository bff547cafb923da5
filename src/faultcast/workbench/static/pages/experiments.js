import { button, form, t } from "../dom.js";
import { simplePage } from "./simple.js";

const MEASURES = { roc_auc: "ROC-AUC", average_precision: "Avg. precision", mcc: "MCC", f1: "F1", brier: "Brier", calibration_error: "Calib. error" };

export default function experiments(main) {
  const { values, inputs, errors, update } = simplePage(main, "experiments", { by: "roc_auc" });
  const choices = Object.entries(MEASURES).map(([key, text]) => [key, t(text)]);
  inputs.append(form(values, update, ["Rank by", "by", choices]), button("Refresh", update), errors);
  update();
}
