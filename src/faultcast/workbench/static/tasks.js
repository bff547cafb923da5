// Asks the server for work, shows its progress, and puts an error beside its cause.

import { N_, button, el, language, t } from "./dom.js";
import { folder } from "./store.js";
import { withFieldNames } from "./wording.js";

async function ask(path, options = {}) {
  const headers = { "Content-Type": "application/json" };
  try {
    const response = await fetch(`${path}?language=${language}&folder=${folder.id}`, { headers, ...options });
    if (response.status === 409) location.reload(); // The port now serves another folder.
    return await response.json();
  } catch {
    return { error: t("The server does not answer. Is `faultcast serve` still running?"), isTransient: true };
  }
}

// Runs one task at a time. An error that names no field within `inputs` is shown in `errors`.
// After a transient failure, such as a lost connection, a button offers to call `again`.
export class Runner {
  cause = "";
  fault = null;
  // Returns what to show of an error. A page may replace this, to word the error in its own way.
  describe = (text) => [withFieldNames(text)];
  #turn = 0;
  #job = null;
  #isRunning = false;
  #error = el("p", { class: "error", role: "alert" });

  constructor(inputs, errors, again) {
    Object.assign(this, { inputs, errors, again });
    this.step = el("span");
    this.meter = el("progress");
    const cancel = button(N_("Cancel"), () => this.#cancel());
    this.bar = el("div", { class: "working row", role: "status", hidden: true }, this.meter, this.step, cancel);
  }

  abandon() {
    this.#turn += 1;
    this.#isRunning = false;
    this.bar.hidden = true;
    if (this.#job) ask(`/jobs/${this.#job}`, { method: "DELETE" });
    this.#job = null;
  }

  #cancel() {
    this.abandon();
    this.fail(t("Cancelled."));
    this.#offerAgain();
  }

  #offerAgain() {
    if (this.again) this.#error.append(" ", button(N_("Try again"), () => this.again()));
  }

  // Whether the latest task has ended, and failed.
  get hasFailed() {
    return this.#error.isConnected && !this.#isRunning;
  }

  forget() {
    [this.cause, this.fault] = ["", null];
    this.#error.remove();
  }

  // Returns the result, or null if the task failed or a later one began. After a failure, `cause`
  // holds the error's text, and `fault` its kind, cause, file, key, line, column and arguments.
  async run(task, fields) {
    this.abandon();
    const turn = this.#turn;
    this.#isRunning = true;
    let state = await ask(`/tasks/${task}`, { method: "POST", body: JSON.stringify(fields) });
    while ("step" in state && turn === this.#turn && this.inputs.isConnected) {
      this.#job = state.job;
      this.bar.hidden = false;
      this.step.textContent = state.step || t("Working");
      if (state.total) this.meter.value = state.done / state.total;
      else this.meter.removeAttribute("value");
      state = await ask(`/jobs/${state.job}`);
    }
    if ("step" in state) ask(`/jobs/${state.job}`, { method: "DELETE" });
    if (turn !== this.#turn) return null;
    [this.bar.hidden, this.#job, this.#isRunning] = [true, null, false];
    this.forget();
    [this.cause, this.fault] = [state.cause ?? "", state.fault ?? null];
    if (state.error) this.fail(state.error, this.cause);
    if (state.isTransient) this.#offerAgain();
    return state.result ?? null;
  }

  // Shows an error beside the field of the first flag that it names.
  fail(text, cause = "") {
    const flags = cause.match(/(?<=(^| )--)[a-z-]+/g) ?? [];
    const input = flags.map((flag) => this.inputs.querySelector(`.field [name="${flag}"]`)).find(Boolean);
    this.#error.replaceChildren(...this.describe(text, cause ? this.fault : null));
    (input?.closest(".field") ?? this.errors).append(this.#error);
    // A field that the message names applies after all.
    for (const named of flags.map((flag) => this.inputs.querySelector(`.field [name="${flag}"]`)).filter(Boolean)) {
      for (const part of [named.closest(".field"), named.closest("details")].filter(Boolean)) part.hidden = false;
    }
    this.#error.closest("details")?.setAttribute("open", "");
    this.#error.scrollIntoView({ block: "nearest" });
  }
}
