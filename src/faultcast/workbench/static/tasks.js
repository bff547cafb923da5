// Asks the server for work, shows its progress, and puts an error beside its cause.

import { button, el, language, t } from "./dom.js";

async function ask(path, options = {}) {
  const headers = { "Content-Type": "application/json" };
  try {
    return await (await fetch(`${path}?language=${language}`, { headers, ...options })).json();
  } catch {
    return { error: t("The server does not answer. Is `faultcast serve` still running?") };
  }
}

// `errors` holds any error that names no field within `inputs`. Only the latest request counts.
export class Runner {
  #turn = 0;
  #error = el("p", { class: "error", role: "alert" });

  constructor(inputs, errors) {
    this.inputs = inputs;
    this.errors = errors;
    this.step = el("span");
    this.meter = el("progress");
    const cancel = button("Cancel", () => this.cancel());
    this.bar = el("div", { class: "working row", role: "status", hidden: true }, this.meter, this.step, cancel);
  }

  cancel() {
    this.#turn += 1;
    this.bar.hidden = true;
  }

  // The result; or nothing, if it failed or was overtaken. `cause` then holds the error in English.
  async run(task, fields) {
    const turn = ++this.#turn;
    let state = await ask(`/tasks/${task}`, { method: "POST", body: JSON.stringify(fields) });
    while ("step" in state && turn === this.#turn && this.inputs.isConnected) {
      this.bar.hidden = false;
      this.step.textContent = state.step || t("Working");
      if (state.total) this.meter.value = state.done / state.total;
      else this.meter.removeAttribute("value");
      state = await ask(`/jobs/${state.job}`);
    }
    if ("step" in state) ask(`/jobs/${state.job}`, { method: "DELETE" });
    if (turn !== this.#turn) return null;
    this.bar.hidden = true;
    this.cause = state.cause ?? "";
    this.#error.remove();
    if (state.error) this.fail(state.error);
    return state.result ?? null;
  }

  fail(text) {
    const flag = this.cause?.match(/^--([a-z-]+)/)?.[1];
    const input = flag && this.inputs.querySelector(`[name="${flag}"]`);
    this.#error.textContent = text;
    (input?.closest(".field") ?? this.errors).append(this.#error);
    this.#error.closest("details")?.setAttribute("open", "");
  }
}
