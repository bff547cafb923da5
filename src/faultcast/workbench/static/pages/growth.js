import { N_, button, choicesOf, download, el, fileButton, form, hint, keep, kept, row, t } from "../dom.js";
import { areScoresUsed, scoresBox, withScores } from "../scores.js";
import { Runner } from "../tasks.js";
import { TextBox } from "../text_box.js";
import { group, simplePage, suitsFile, tableFields } from "./simple.js";

// Failures in each CPU hour of John Musa's system 1.
const COUNTS = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1, 4, 7, 2, 5, 5, 6, 0, 5, 1, 1, 2, 1, 2, 1, 1];
const HISTORY = ["hour,failures", ...COUNTS.map((count, hour) => `${hour + 1},${count}`)].join("\n");
const TARGET = { "target-intensity": "1" };
const example = () => ({ file: { name: "history", text: HISTORY }, confidence: "0.9", ...TARGET });
const LAYOUTS = {
  "": N_("As found"), gaps: N_("Gaps"), times: N_("Times"), counts: N_("Counts"),
  cumulative: N_("Cumulative counts"), tracker: N_("A tracker's export"), tests: N_("Test results"),
};
const ORDERS = { "": N_("As found"), day: N_("Day first"), month: N_("Month first") };
const OPEN_BLOCKERS = { "": N_("Hold up the release"), yes: N_("Are allowed") };
const SUFFICIENCY = { "": N_("Is not required"), yes: N_("Is required") };
const WHOLE = { "": N_("As found"), yes: N_("Confirmed") };
const TYPING_MILLISECONDS = 500;

// What a history must hold for a field to apply to it.
const NEEDS = {
  ...Object.fromEntries(["in-version", "allow-open", "type", "resolution", "component", "blocking", "whole-export", "by"].map((name) => [name, "tracker"])),
  "max-open": "fixes", "day-first": "dates",
};
const FOR_SCORES = ["scores-at", "scores-window"];

// The values that replacing the history or loading the example would lose.
const EARLIER = "growth.earlier";

export default function growth(main) {
  const page = simplePage(main, "growth", example());
  const { values, inputs, errors, runner, store, update } = page;
  const box = new TextBox({ name: "history", rows: 7, "aria-label": t("Paste a failure history") });
  const pasted = box.input;
  // While it is not known what a new history holds, any field may be the one that makes it readable.
  let [holds, readFile] = [{}, null];
  page.learn = (result) => {
    if (result) [holds, readFile] = [result.holds, values.file];
    else if (readFile !== values.file) holds = null;
    box.mark("text" in values.file && runner.fault?.file === values.file.name ? runner.fault.line : null);
  };
  // A setting that is in force is never hidden.
  page.applies = (name) => {
    if (FOR_SCORES.includes(name)) return areScoresUsed(values);
    return Boolean(values[name]) || (suitsFile(values.file)[name] ?? (!NEEDS[name] || !holds || holds[NEEDS[name]]));
  };
  page.request = () => ({ ...withScores(values), ...(!areScoresUsed(values) && Object.fromEntries(FOR_SCORES.map((name) => [name, ""]))) });
  const chosen = el("span", { class: "quiet" });
  const undo = button(N_("Undo"), () => restart(kept(EARLIER)));
  const show = () => {
    box.value = values.file.text ?? "";
    const files = "bytes" in values.file ? [values.file, ...(values.more ?? [])] : [];
    chosen.textContent = files.map((file) => file.name).join(", ");
    undo.hidden = !kept(EARLIER);
  };
  const remember = () => {
    const isExample = JSON.stringify(values) === JSON.stringify(example());
    if (!isExample) keep(EARLIER, structuredClone(values));
  };
  // The example's target would give a verdict on a history that it was never meant for.
  const take = (file, ...more) => {
    const untouched = Object.keys(TARGET).filter((name) => values[name] === TARGET[name]);
    if ("bytes" in file || "bytes" in values.file) remember();
    for (const name of values.file.text === HISTORY ? untouched : []) {
      values[name] = inputs.querySelector(`[name="${name}"]`).value = "";
    }
    // A confirmation was about the earlier export.
    values["whole-export"] = inputs.querySelector('[name="whole-export"]').value = "";
    Object.assign(values, { file, more });
    store();
    show();
  };
  let timer;
  pasted.addEventListener("input", () => {
    if ("bytes" in values.file && !pasted.value.trim()) return;
    take({ name: "history", text: pasted.value });
    clearTimeout(timer);
    timer = setTimeout(update, TYPING_MILLISECONDS);
  });
  const restart = (next) => {
    clearTimeout(timer);
    runner.abandon();
    remember();
    keep("growth", next);
    main.replaceChildren();
    growth(main);
  };
  const saver = new Runner(inputs, errors);
  const save = async () => {
    const report = await saver.run("growth_page", page.request());
    if (report) download("release-readiness.html", report);
    else if (runner.hasFailed) saver.forget(); // The same error is shown already.
  };
  inputs.append(
    el("div", { class: "field" }, t("Paste a failure history"), box.node),
    hint(N_("Its first line names the columns: `gap`, `time`, `week,failures`, `date,test,result`, or those of a tracker's export.")),
    row(
      fileButton(N_("Or upload files"), "upload", (...files) => update(take(...files)), { multiple: true }),
      button(N_("Example"), () => restart(example())),
      undo,
      chosen),
    errors,
    form(values, update,
      [N_("Target: failure rate, such as 2/week"), "target-intensity"],
      [N_("Target: faults not yet found"), "target-faults"],
      [N_("Release or version"), "in-version"],
      [N_("Testing went on until"), "end"],
      [N_("Confidence"), "confidence"],
      [N_("Most bugs left open"), "max-open"],
      [N_("Open blockers"), "allow-open", choicesOf(OPEN_BLOCKERS)],
      [N_("Test sufficiency"), "require-sufficiency", choicesOf(SUFFICIENCY)],
      [N_("Group by column"), "by"]),
    scoresBox(values, update),
    row(button(N_("Download the report"), save), saver.bar),
    group(values, update, N_("A tracker's bugs"),
      [N_("Issue types"), "type"], [N_("Resolutions"), "resolution"], [N_("Component in the tracker"), "component"],
      [N_("Further blocking severities"), "blocking"], [N_("The export is whole"), "whole-export", choicesOf(WHOLE)]),
    group(values, update, N_("Reliability and costs"),
      [N_("Target: reliability"), "target-reliability"], [N_("Mission time"), "mission"],
      [N_("Warranty period, such as 12 months"), "warranty"],
      [N_("Cost of testing, such as 5000/week"), "test-cost"], [N_("Cost of a fault in the field"), "field-cost"],
      [N_("Cost of a fault in testing"), "fix-cost"], [N_("Cost of a failed mission"), "risk-cost"]),
    group(values, update, N_("The forecast"),
      [N_("Growth model"), "model", [["", t("All, combined")]]], [N_("Number of equal intervals"), "intervals"], [N_("Horizon"), "horizon"]),
    group(values, update, N_("How to read it"),
      [N_("Testing began at"), "start"], [N_("Use only until"), "until"], [N_("Dates"), "day-first", choicesOf(ORDERS)],
      [N_("Layout"), "layout", choicesOf(LAYOUTS)], [N_("Column"), "column"],
      [N_("Column of time"), "clock"], [N_("Column of effort"), "effort"], ...tableFields(),
      [N_("Date of the scored code"), "scores-at"], [N_("For how long the scores hold"), "scores-window"]));
  show();
  update();
  new Runner(inputs, el("div")).run("growth_models", {}).then((models) => {
    const choice = inputs.querySelector("[name=model]");
    choice.append(...(models?.names ?? []).map((name) => el("option", { value: name }, name)));
    choice.value = values.model ?? "";
  });
}
