import { button, choicesOf, download, el, field, fileButton, folded, form, hint, keep, row, t } from "../dom.js";
import { simplePage, tableFields } from "./simple.js";

const NO_YES = { "": "No", yes: "Yes" };

export default async function defects(main) {
  const page = simplePage(main, "defects", { folder: "", model: "" });
  const { values, runner } = page;
  page.inputs.append(page.errors);
  runner.again = () => {
    main.replaceChildren();
    defects(main);
  };
  const listing = await runner.run("folders", {});
  if (!listing) return;
  const [chosen, sent] = [el("span", { class: "quiet" }), el("p", { role: "status" })];
  let scores = null;
  const send = button("Send the scores to the other pages", () => {
    keep("scores", scores);
    sent.textContent = t("Sent. Tick the box on a page to use them.");
  });
  const save = button("Save as CSV", async () => {
    const file = await runner.run("defects_file", values);
    if (file) download("scores.csv", file);
  });
  const update = async () => {
    chosen.textContent = values.file?.name ?? "";
    // With no folder shown, choosing any of them is a change.
    if (values.file) folder.lastChild.selectedIndex = -1;
    sent.textContent = "";
    send.disabled = save.disabled = true;
    scores = (await page.update())?.scores;
    send.disabled = save.disabled = !scores;
  };
  runner.again = update;
  const named = (paths) => paths.map((path) => [path, path]);
  const folder = field("Source folder", "folder", values.folder,
    (path) => update(Object.assign(values, { folder: path, file: null })),
    [["", t("Example: a part of faultcast")], ...named(listing.folders)]);
  page.inputs.append(
    hint("Which modules are likely to hold defects, and which to review first."),
    folder,
    row(fileButton("Or upload a table of metrics", "table", (file) => update((values.file = file))), chosen),
    page.errors,
    form(values, update,
      ["Model", "model", [["", t("The starter model")], ...named(listing.models)]],
      ["Review budget, % of lines", "budget"]),
    row(send, save), sent,
    folded("How to read a folder", form(values, update,
      ["One row a file", "level", choicesOf(NO_YES)], ["Leave out paths", "exclude"],
      ["Take tests and vendored code", "all-files", choicesOf(NO_YES)])),
    folded("How to read a table", form(values, update,
      ["Column of names", "id"], ["Leave out columns", "ignore"],
      ["Fill in missing metrics", "impute-missing", choicesOf(NO_YES)], ...tableFields())));
  update();
}
