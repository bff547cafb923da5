// The Trend page: a repository's fixes and risk over time.

import { N_, choicesOf, form, hint } from "../dom.js";
import { group, simplePage } from "./simple.js";

export default async function trend(main) {
  const page = simplePage(main, "trend", { folder: ".", months: "24", top: "10" });
  const { values, runner, update } = page;
  page.results.classList.add("trend");
  page.inputs.append(page.errors);
  runner.again = () => {
    main.replaceChildren();
    trend(main);
  };
  const listing = await runner.run("folders", {});
  if (!listing) return;
  runner.again = update;
  page.inputs.append(
    hint(N_("Whether fixes are rising or falling, and what became of the riskiest code. It needs a git repository.")),
    form(values, update,
      [N_("Source folder"), "folder", listing.folders.map((path) => [path, path])],
      [N_("Months"), "months"], [N_("Size of the top"), "top"],
      [N_("One row a file"), "level", choicesOf({ "": N_("No"), yes: N_("Yes") })]),
    page.errors,
    group(values, update, N_("How to read a folder"),
      [N_("Depth of folders"), "depth"], [N_("Leave out paths"), "exclude"],
      [N_("Pattern of a fix's message"), "fix-pattern"], [N_("Path of a list of bugs"), "bugs"]));
  if (listing.is_repository || values.folder !== ".") update();
  else page.results.append(hint(N_("Choose the folder of a git repository.")));
}
