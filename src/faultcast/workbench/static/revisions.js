// An editor's stored state, and its steps of undo.
// A revision is the `model`; the `places` of its nodes, the `shape` of the graph that they were laid out
// for, and whether the user has moved any (`isMoved`); and the `text`, `textPositions` and `name` of the
// file that it came from, with `isAsTyped` until it is next edited.
// Beside that, the state has `values` that no file holds, and a `draft` of text that is not applied.

import { kept } from "./dom.js";
import { withUnit } from "./inspector.js";

const VERSION = 2;
const MAX_STEPS = 100;
const PARTS = ["model", "places", "shape", "isMoved", "text", "textPositions", "name", "isAsTyped"];

const revisionOf = (source) => Object.fromEntries(PARTS.map((part) => [part, source[part]]));
const stepFrom = (state, label, replacesDraft) => ({ label, ...revisionOf(state), ...(replacesDraft && { replacesDraft, draft: state.draft }) });

// Up to version 0.2, the time and the fault rate were no part of the model.
function migrated(state, kind) {
  const { time, "fault-rate": rate, ...values } = state.values;
  for (const revision of [state, ...state.past, ...state.future]) {
    const { model } = Object.assign(revision, { isAsTyped: true }); // No server has checked its form.
    if (time?.trim()) model.mission_time = withUnit(time);
    if (rate?.trim()) model.fault_rate = withUnit(rate);
    kind.migrate?.(model);
  }
  return { ...state, values: { weights: kept("weights"), ...values }, isMoved: Boolean(state.shape), isDraftOlder: true, isTimeTyped: Boolean(time) && time !== "100", version: VERSION };
}

export function restored(kind) {
  const state = kept(kind.task, { model: kind.example, places: [], values: {}, past: [], future: [], version: VERSION });
  return state.version ? state : migrated(state, kind);
}

// Makes `changes` to the state as one step. Only a step that changes the draft brings one back.
export function record(state, label, changes) {
  state.past = [...state.past, stepFrom(state, label, "draft" in changes && changes.draft !== state.draft)].slice(-MAX_STEPS);
  Object.assign(state, { future: [] }, changes);
}

// Undoes or redoes a step, and returns whether there was one.
export function travel(state, isForward) {
  const step = (isForward ? state.future : state.past).pop();
  if (!step) return false;
  (isForward ? state.past : state.future).push(stepFrom(state, step.label, step.replacesDraft));
  Object.assign(state, revisionOf(step), { isDraftOlder: true, isRefused: false }, step.replacesDraft && { draft: step.draft });
  return true;
}
