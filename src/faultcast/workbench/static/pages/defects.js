import { button, el, field, fileButton, form, keep, row, t } from "../dom.js";
import { simplePage } from "./simple.js";

export default async function defects(main) {
  const page = simplePage(main, "defects", { folder: "", model: "" });
  const { values } = page;
  const listing = await page.runner.run("folders", {});
  if (!listing) return;
  const [chosen, sent] = [el("span", { class: "quiet" }), el("p", { role: "status" })];
  let scores = null;
  const send = button("Send the scores to the other pages", () => {
    keep("scores", scores);
    sent.textContent = t("Sent. Tick the box on a page to use them.");
  });
  const update = async () => {
    chosen.textContent = values.file?.name ?? "";
    sent.textContent = "";
    send.disabled = true;
    scores = (await page.update())?.scores;
    send.disabled = !scores;
  };
  const named = (paths) => paths.map((path) => [path, path]);
  page.inputs.append(
    field("Source folder", "folder", values.folder, (folder) => update(Object.assign(values, { folder, file: null })),
      [["", t("Example: a part of faultcast")], ...named(listing.folders)]),
    row(fileButton("Or upload a table of metrics", "table", (file) => update((values.file = file))), chosen),
    page.errors,
    form(values, update, ["Model", "model", [["", t("The starter model")], ...named(listing.models)]], ["Review budget, % of lines", "budget"]),
    send, sent);
  update();
}
