// The settings of the whole model, which stay in view whatever is selected. See inspector.js.

import { choicesOf, N_, t } from "./dom.js";
import { withUnit, write } from "./inspector.js";
import { areScoresUsed } from "./scores.js";

const TIME = { words: N_("Time"), path: ["mission_time"], name: "time", parse: withUnit };
const FAULT_RATE = { words: N_("Fault rate"), path: ["fault_rate"], name: "fault-rate" };
const ILLUSTRATION = {
  words: N_("The values are"), path: ["illustrative"], value: "made up",
  choices: choicesOf({ "made up": N_("Made up"), own: N_("My own") }), write: (model) => void delete model.illustrative,
};

export function conditionsOf({ kind, model, state, options }) {
  const writeTime = (changed, typed) => {
    write(changed, TIME, typed);
    state.isTimeTyped = Boolean(typed.trim());
  };
  // The fault rate is either given, or solved from the observed rate.
  const writeFaultRate = (changed, typed) => {
    write(changed, FAULT_RATE, typed);
    if (typed.trim()) state.values["failure-rate"] = options.querySelector("[name=failure-rate]").value = "";
  };
  const isTimeWrong = !(parseFloat(model.mission_time ?? 1) > 0);
  return [
    (kind.hasTime(model, state.values) || isTimeWrong) && { ...TIME, usual: t("Automatic"), write: writeTime },
    ...(kind.conditions?.(model, state.values) ?? []),
    model.illustrative && ILLUSTRATION,
    (areScoresUsed(state.values) || model.fault_rate != null) && { ...FAULT_RATE, write: writeFaultRate },
  ].filter(Boolean);
}
