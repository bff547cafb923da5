// The Defects page: what to review or test first, a treemap of the rest, and the back-test.

import { treemap } from "/report/treemap.js";
import { N_, button, choicesOf, download, el, field, fileButton, form, hint, kept, row, t } from "../dom.js";
import { sendScores } from "../scores.js";
import { section } from "../sections.js";
import { folder as served } from "../store.js";
import { Runner } from "../tasks.js";
import { group, simplePage, suitsFile, tableFields } from "./simple.js";

const NO_YES = { "": N_("No"), yes: N_("Yes") };
const SHIPPED_MODELS = { "": N_("Automatic"), repository: N_("Repository model"), starter: N_("Starter model") };

const LEVELS = { "": N_("Automatic"), function: N_("Function"), file: N_("File") };
const FOR_HISTORY = ["fix-pattern", "bugs"];
const FOR_FOLDERS = ["level", "coverage", "exclude", "include", "all-files", ...FOR_HISTORY];

// Adds the model's name, the treemap and the offer of a back-test to the sections of a result.
function complete(results, result, backtest) {
  const first = results.firstChild;
  first.append(el("p", { class: "quiet" }, result.scored_with));
  if (result.has_backtest) first.after(el("div", { id: "backtest" }, row(button(N_("How well did this ranking do last year?"), backtest))));
  if (result.treemap) {
    const map = treemap(result.treemap, first.querySelector("table"));
    (result.has_backtest ? first.nextSibling : first).after(el("section", {}, el("h2", {}, result.treemap.words.title), map));
  }
}

export default async function defects(main) {
  const isFirstVisit = !kept("defects");
  const page = simplePage(main, "defects", { folder: "", model: "" });
  const { values, runner } = page;
  page.inputs.append(page.errors);
  runner.again = () => {
    main.replaceChildren();
    defects(main);
  };
  const listing = await runner.run("folders", {});
  if (!listing) return;
  if (isFirstVisit && listing.is_repository) values.folder = ".";
  // What was chosen earlier may have been deleted since.
  if (!listing.folders.includes(values.folder)) values.folder &&= listing.is_repository ? "." : "";
  if (!Object.hasOwn(SHIPPED_MODELS, values.model) && !listing.models.includes(values.model)) values.model = "";
  if (values.level === "yes") values.level = "file";

  const [chosen, sent] = [el("span", { class: "quiet" }), el("p", { role: "status" })];
  const chores = new Runner(page.inputs, page.errors);
  page.results.before(chores.bar);
  let [scoring, hasHistory] = [null, false];
  const suits = (name) => {
    if (FOR_FOLDERS.includes(name)) return !values.file && (name !== "coverage" || Boolean(values.folder));
    return ["model", "budget"].includes(name) || Boolean(values.file);
  };
  page.applies = (name) => suits(name) && (Boolean(values[name]) || (FOR_HISTORY.includes(name) ? hasHistory : suitsFile(values.file ?? {})[name] ?? true));
  // A field that is not offered has no effect.
  page.request = () => Object.fromEntries(Object.entries(values).filter(([name]) => name === "folder" || suits(name)));
  page.learn = (result) => (hasHistory = result?.has_backtest ?? hasHistory);

  // Leaving a field for a button starts a new scoring, and the click is meant for its result.
  const onceScored = (act) => async () => {
    let [awaited, result] = [null, null];
    while (awaited !== scoring) result = await (awaited = scoring);
    if (result?.scores.length) await act(result);
    else sent.textContent = t("There are no scores.");
  };
  const send = button(N_("Send the scores to the other pages"), onceScored(({ scores, scored_with: model }) => {
    const source = values.file?.name ?? (values.folder ? `${served.name}/${values.folder}`.replace(/\/\.$/, "") : t("Example: a part of faultcast"));
    sendScores(scores, { source, model });
    sent.textContent = t("Sent. Tick the box on a page to use them.");
  }));
  const save = button(N_("Save as CSV"), onceScored(async () => {
    const file = await chores.run("defects_file", page.request());
    if (file) download("scores.csv", file);
  }));
  const backtest = onceScored(async (result) => {
    const tested = result.has_backtest && (await chores.run("defects_backtest", page.request()));
    if (tested) page.results.querySelector("#backtest").replaceChildren(...tested.sections.map(section));
  });
  const score = async () => {
    const result = await page.update();
    if (result) complete(page.results, result, backtest);
    return result;
  };
  const update = () => {
    chosen.textContent = values.file?.name ?? "";
    // With no folder shown, choosing any of them is a change.
    if (values.file) folder.lastChild.selectedIndex = -1;
    const models = page.inputs.querySelector("[name=model]");
    models.querySelector("[value=repository]").hidden = Boolean(values.file);
    if (values.file && values.model === "repository") values.model = models.value = "";
    sent.textContent = "";
    chores.abandon();
    chores.forget();
    scoring = score();
  };
  runner.again = update;
  const folder = field(N_("Source folder"), "folder", values.folder,
    (path) => update(Object.assign(values, { folder: path, file: null })),
    [["", t("Example: a part of faultcast")], ...listing.folders.map((path) => [path, path === "." ? t("All of {}", served.name) : path])]);
  page.inputs.append(
    hint(N_("What to review or test first. In a git repository, its history of changes and fixes counts too.")),
    folder,
    row(fileButton(N_("Or upload a table of metrics"), "table", (file) => update((values.file = file))), chosen),
    row(send, save),
    form(values, update,
      [N_("Model"), "model", [...choicesOf(SHIPPED_MODELS), ...listing.models.map((path) => [path, path])]],
      [N_("Review budget, % of lines"), "budget"],
      [N_("One row for each"), "level", choicesOf(LEVELS)],
      [N_("Path of a coverage report"), "coverage"]),
    sent, page.errors,
    group(values, update, N_("How to read a folder"),
      [N_("Leave out paths"), "exclude"], [N_("Bring in paths"), "include"], [N_("Take tests and vendored code"), "all-files", choicesOf(NO_YES)],
      [N_("Pattern of a fix's message"), "fix-pattern"], [N_("Path of a list of bugs"), "bugs"]),
    group(values, update, N_("How to read a table"),
      [N_("Column of names"), "id"], [N_("Leave out columns"), "ignore"],
      [N_("Fill in missing metrics"), "impute-missing", choicesOf(NO_YES)], ...tableFields()));
  update();
}
