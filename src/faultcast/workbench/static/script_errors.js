// Shows an error of the page's own scripts. It loads first and alone, since any other may be what failed.

const N_ = (template) => template;
const TEXTS = [
  N_("The page's script failed. Your work is kept, so try a reload. The error was:"),
  N_("Reload"),
  N_("Download this page's state, and start it afresh"),
];

function element(tag, text, onclick = null) {
  return Object.assign(document.createElement(tag), { textContent: text, onclick });
}

async function show(cause) {
  const dom = await import("./dom.js").catch(() => null);
  const [opening, reload, afresh] = TEXTS.map((text) => dom?.t(text) ?? text);
  const restart = () => {
    const key = location.hash.slice(1) || "defects";
    dom.download(`${key}-state.json`, { text: JSON.stringify(dom.kept(key, null)) });
    dom.keep(key, null);
    dispatchEvent(new HashChangeEvent("hashchange"));
  };
  const place = document.querySelector("#script-error");
  place.replaceChildren(element("p", `${opening} ${cause}`), element("button", reload, () => location.reload()));
  if (dom) place.append(" ", element("button", afresh, restart));
  Object.assign(place, { hidden: false, role: "alert" });
}

// A script that does not load gives an event with no message, which does not bubble.
addEventListener("error", ({ message, target }) => /^ResizeObserver/.test(message) || show(message ?? target.src ?? target.href), true);
addEventListener("unhandledrejection", ({ reason }) => show(reason));
addEventListener("hashchange", () => (document.querySelector("#script-error").hidden = true));
