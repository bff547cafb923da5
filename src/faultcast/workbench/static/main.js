import { N_, el, keep, language, languages, t } from "./dom.js";
import architecture from "./pages/architecture.js";
import blocks from "./pages/blocks.js";
import defects from "./pages/defects.js";
import experiments from "./pages/experiments.js";
import growth from "./pages/growth.js";
import trend from "./pages/trend.js";
import { empty } from "./sections.js";
import { folder, onKeptElsewhere } from "./store.js";

const PAGES = new Map([
  ["#defects", [N_("Defects"), defects]],
  ["#trend", [N_("Trend"), trend]],
  ["#experiments", [N_("Experiments"), experiments]],
  ["#growth", [N_("Growth"), growth]],
  ["#architecture", [N_("Architecture"), architecture]],
  ["#blocks", [N_("Block diagram"), blocks]],
]);

let current;
let isOutdated = false;

function show() {
  document.activeElement?.blur(); // This commits the field that is being typed in.
  current = PAGES.has(location.hash) ? location.hash : "#defects";
  isOutdated = false;
  const [[title, page], main] = [PAGES.get(current), el("main")];
  document.title = `${t(title)} · faultcast`;
  document.querySelector("nav").replaceChildren(
    ...[...PAGES].map(([href, [text]]) => el("a", { href, "aria-current": href === current && "page" }, t(text))));
  empty(document.querySelector("main"));
  document.querySelector("main").replaceWith(main);
  page(main);
}

const choice = el("select", { name: "language", "aria-label": t("Language") },
  Object.entries(languages).map(([value, name]) => el("option", { value }, name)));
choice.value = document.documentElement.lang = language;
choice.addEventListener("change", () => {
  keep("language", choice.value);
  location.reload();
});
document.querySelector("#language").append(choice);
Object.assign(document.querySelector("#folder"), { textContent: folder.name, title: t("The folder that is served") });
// Leaving a field can move the page, and so take a button from under the pointer. The field is therefore
// left only once the click has landed.
const controlOf = ({ target }) => document.activeElement?.matches(".field > input, td > input") && target.closest?.("button, summary");
addEventListener("mousedown", (event) => controlOf(event) && event.preventDefault(), true);
addEventListener("click", (event) => (controlOf(event) || null)?.focus({ preventScroll: true }), true);
addEventListener("hashchange", show);
// Tabs share local storage. Each redraws after another's edit, which its own next edit would undo.
const follow = () => isOutdated && !document.hidden && show();
onKeptElsewhere((key) => {
  isOutdated ||= `#${key}` === current || (key === "scores" && Boolean(document.querySelector("[name=scores]")));
  follow();
});
document.addEventListener("visibilitychange", follow);
show();
