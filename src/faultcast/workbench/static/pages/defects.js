// The Defects page: what to review or test first, a treemap of the rest, and the back-test.

import { treemap } from "/report/treemap.js";
import { N_, button, choicesOf, download, el, field, fileButton, folded, form, hint, keep, kept, row, t } from "../dom.js";
import { section } from "../sections.js";
import { simplePage, tableFields } from "./simple.js";

const NO_YES = { "": N_("No"), yes: N_("Yes") };
const SHIPPED_MODELS = { "": N_("Automatic"), repository: N_("Repository model"), starter: N_("Starter model") };

const named = (paths) => paths.map((path) => [path, path]);

// Adds the model's name, the treemap and the offer of a back-test to the sections of a result.
function complete(results, result, backtest) {
  const first = results.firstChild;
  first.append(el("p", { class: "quiet" }, result.scored_with));
  if (result.has_backtest) {
    const offer = row(button(N_("How well did this ranking do last year?"), async () => {
      const tested = await backtest();
      if (tested) offer.replaceWith(...tested.sections.map(section));
    }));
    first.after(offer);
  }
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
  const [chosen, sent] = [el("span", { class: "quiet" }), el("p", { role: "status" })];
  let scores = null;
  const send = button(N_("Send the scores to the other pages"), () => {
    // By column, so that a large repository's scores fit the browser's storage.
    keep("scores", Object.fromEntries(Object.keys(scores[0]).map((key) => [key, scores.map((row) => row[key])])));
    sent.textContent = t("Sent. Tick the box on a page to use them.");
  });
  const save = button(N_("Save as CSV"), async () => {
    const file = await runner.run("defects_file", values);
    if (file) download("scores.csv", file);
  });
  const update = async () => {
    chosen.textContent = values.file?.name ?? "";
    // With no folder shown, choosing any of them is a change.
    if (values.file) folder.lastChild.selectedIndex = -1;
    sent.textContent = "";
    send.disabled = save.disabled = true;
    const result = await page.update();
    scores = result?.scores;
    send.disabled = save.disabled = !scores;
    // The offer stays on a faded result, and must not cancel the scoring that will replace it.
    const backtest = () => scores === result.scores && !send.disabled && runner.run("defects_backtest", values);
    if (result) complete(main.querySelector("#results"), result, backtest);
  };
  runner.again = update;
  const folder = field(N_("Source folder"), "folder", values.folder,
    (path) => update(Object.assign(values, { folder: path, file: null })),
    [["", t("Example: a part of faultcast")], ...named(listing.folders)]);
  page.inputs.append(
    hint(N_("What to review or test first. In a git repository, its history of changes and fixes counts too.")),
    folder,
    row(fileButton(N_("Or upload a table of metrics"), "table", (file) => update((values.file = file))), chosen),
    page.errors,
    form(values, update,
      [N_("Model"), "model", [...choicesOf(SHIPPED_MODELS), ...named(listing.models)]],
      [N_("Review budget, % of lines"), "budget"],
      [N_("One row a file"), "level", choicesOf(NO_YES)],
      [N_("Path of a coverage report"), "coverage"]),
    row(send, save), sent,
    folded(N_("How to read a folder"), form(values, update,
      [N_("Leave out paths"), "exclude"], [N_("Take tests and vendored code"), "all-files", choicesOf(NO_YES)],
      [N_("Pattern of a fix's message"), "fix-pattern"], [N_("Path of a list of bugs"), "bugs"])),
    folded(N_("How to read a table"), form(values, update,
      [N_("Column of names"), "id"], [N_("Leave out columns"), "ignore"],
      [N_("Fill in missing metrics"), "impute-missing", choicesOf(NO_YES)], ...tableFields())));
  update();
}
