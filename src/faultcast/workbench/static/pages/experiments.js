// Tracked runs on the left; on the right, the decision between those that are ticked, or a benchmark.

import { N_, button, el, hint, keep, kept, row, t } from "../dom.js";
import { refresh } from "../sections.js";
import { Runner } from "../tasks.js";

const PAGE = "experiments";
const TYPING_MILLISECONDS = 250;

const labelled = (text, input) => el("label", { class: "field" }, text, input);
const newVisit = () => String(Math.random());

// A setting stays on one line if it fits. Otherwise it wraps after a dot or its equals sign.
const settingList = (text) =>
  el("div", { class: "quiet" }, text.split(/(?<=,) (?=[\w.]+=)/).flatMap((setting) =>
    [el("span", {}, setting.split(/(?<=[.=(])(?=\p{L})/u).flatMap((part) => [part, el("wbr")])), " "]));

function fillChoices(select, choices, value) {
  select.replaceChildren(...choices.map(([key, text]) => el("option", { value: key }, text)));
  select.value = choices.some(([key]) => key === value) ? value : choices[0][0];
}

function runTable(group, measure, toggle) {
  const line = (run) =>
    el("tr", { class: run.is_champion && "strong" },
      el("td", {}, run.rank),
      el("td", { class: "text" },
        el("label", { title: new Date(run.started).toLocaleString() },
          el("input", { type: "checkbox", value: run.id, onchange: () => toggle(run.id) }), run.name),
        settingList(run.settings)),
      el("td", {}, run.score),
      el("td", {}, run.size_alone));
  const heads = ["#", t("Run"), measure, t("Size alone")].map((text, column) =>
    el("th", { scope: "col", class: column === 1 && "text" }, text));
  return el("table", {}, el("thead", {}, el("tr", {}, heads)), el("tbody", {}, group.runs.map(line)));
}

function benchmarkList(benchmarks, show) {
  return benchmarks.map((run) =>
    el("div", { class: "benchmark" },
      el("label", { title: new Date(run.started).toLocaleString() },
        el("input", { type: "radio", name: "benchmark", checked: run.is_shown, onchange: () => show(run.id) }), run.name),
      el("div", { class: "quiet" }, run.about)));
}

// Shows the evidence, and promotes the run only after the user has confirmed.
async function askToPromote(main, fields, promoted) {
  const [body, errors] = [el("div"), el("div")];
  const dialog = el("dialog", { "aria-label": t("Promote a run"), onclose: () => dialog.remove() });
  const runner = new Runner(dialog, errors);
  const reason = el("input", { name: "reason", maxlength: 300 });
  const confirm = el("button", { type: "submit", disabled: true }, t("Make it the champion"));
  async function onsubmit(event) {
    event.preventDefault();
    confirm.disabled = true;
    const result = await runner.run("promote_run", { ...fields, replaces: plan.replaces, reason: reason.value });
    confirm.disabled = false;
    if (!result) return;
    dialog.close();
    promoted(result.done);
  }
  dialog.append(el("form", { onsubmit }, runner.bar, body, errors, row(button(N_("Close"), () => dialog.close()), confirm)));
  main.append(dialog);
  dialog.showModal();
  const plan = await runner.run("promotion_preview", fields);
  if (!plan) return;
  body.append(
    el("p", {}, plan.question),
    ...plan.evidence.map(({ text, tone }) => el("p", { class: `callout ${tone}` }, text)),
    labelled(t("Reason, for the history"), reason));
  confirm.disabled = false;
  reason.focus();
}

export default function experiments(main) {
  const values = { by: "roc_auc", experiment: "", picked: [], ...kept(PAGE, {}), unticked: "", benchmark: "" };
  let [visit, more, listing] = [newVisit(), [], {}];

  const [inputs, errors, runs, results] = [el("div"), el("div"), el("div", { id: "runs" }), el("div", { id: "results" })];
  const [promotions, outcome] = [el("div", { class: "row", id: "promotions" }), el("div", { role: "status" })];
  const lister = new Runner(inputs, errors, () => reload());
  const comparer = new Runner(inputs, errors, () => reload());
  const find = el("input", { name: "find", type: "search", placeholder: t("A name, a table or seed=1") });
  const [measures, names] = ["by", "experiment"].map((name) =>
    el("select", { name, onchange: (event) => update((values[name] = event.target.value)) }));

  // Until the user ticks or unticks a run, the server suggests which to compare.
  const ticked = () => (values.picked.length || values.unticked ? values.picked : listing.suggested ?? []);
  const fields = () => ({ ...values, picked: values.picked.join(), visit });

  function showTicks() {
    for (const box of runs.querySelectorAll("[type=checkbox]")) {
      box.checked = ticked().includes(box.value);
      box.disabled = !box.checked && ticked().length >= listing.max_picked;
    }
  }

  function pick(ids) {
    Object.assign(values, { picked: ids, unticked: ids.length ? "" : "yes", benchmark: "" });
    for (const choice of runs.querySelectorAll("[type=radio]")) choice.checked = false;
    showTicks();
    compare();
  }

  // With no benchmark, it goes back to what the server suggests.
  const show = (benchmark) => update(Object.assign(values, { picked: [], unticked: "", benchmark }));

  const toggle = (id) => pick(ticked().includes(id) ? ticked().filter((other) => other !== id) : [...ticked(), id]);
  const showMore = (text, key) => button(text, () => list(more.push(key)));

  async function list() {
    const asked = values.picked;
    const result = await lister.run("experiment_runs", { ...fields(), find: find.value, more: more.join() });
    if (!result) return false;
    listing = result;
    controls.hidden = !result.groups;
    runs.replaceChildren();
    if (!result.groups) return true;
    // Runs that were picked before may have been deleted since.
    values.picked = values.picked.filter((id) => result.picked.includes(id) || !asked.includes(id));
    fillChoices(measures, Object.entries(result.measures), values.by);
    fillChoices(names, [["", t("All experiments")], ...result.experiments.map((name) => [name, name])], values.experiment);
    const benchmarks = result.benchmarks.runs;
    runs.append(
      benchmarks.length
        ? el("section", {}, el("h2", {}, t("Benchmarks")), benchmarkList(benchmarks, show),
          result.benchmarks.has_more && row(showMore(N_("More runs"), "benchmarks")))
        : "",
      ...result.groups.map((group) =>
        el("section", {}, el("h2", {}, group.heading), runTable(group, result.measures[values.by], toggle),
          group.has_more && el("div", { class: "row quiet" }, group.count, showMore(N_("More runs"), group.key)))),
      result.has_more ? showMore(N_("More groups"), "groups") : "",
      result.groups.length || benchmarks.length ? "" : el("p", {}, t("No training run matches.")));
    showTicks();
    return true;
  }

  async function compare() {
    keep(PAGE, values);
    outcome.replaceChildren();
    promotions.replaceChildren();
    const result = await refresh(results, comparer, "experiments", fields());
    const promoted = async (text) => {
      values.picked = ticked();
      await reload();
      outcome.replaceChildren(el("p", { class: "callout good" }, text));
    };
    if (result) promotions.replaceChildren(...(result.candidates ?? []).map(({ id, text }) =>
      el("button", { type: "button", onclick: () => askToPromote(main, { ...fields(), run: id }, promoted) }, text)));
  }

  async function update() {
    results.classList.add("stale");
    if (await list()) await compare();
  }

  function reload() {
    [visit, more] = [newVisit(), []];
    return update();
  }

  let timer;
  find.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(list, TYPING_MILLISECONDS);
  });
  const controls = el("div", { class: "fields", hidden: true },
    labelled(t("Rank by"), measures), labelled(t("Experiment"), names), labelled(t("Find"), find));
  inputs.append(
    hint(N_("Tick the runs to compare. Only the runs of one group were tested on the same rows.")),
    controls,
    row(button(N_("Refresh"), reload), button(N_("Reset the ticks"), () => show(""))),
    errors, runs);
  main.classList.add("experiments");
  main.append(inputs, el("div", {}, lister.bar, comparer.bar, outcome, promotions, results));
  update();
}
