/** Follows an unfinished run until it ends, and lets the user cancel it. */

import { ApiError, get, post } from "../api.js";
import { el, fill } from "../dom.js";
import { formatPercent } from "../format.js";
import { isActive } from "../runs.js";
import { pause } from "../timing.js";
import { attempt, errorBox } from "./states.js";
import { timeLeft } from "./time-left.js";

/** @import { Health, Run } from "../types.js" */

const FIRST_POLL_MS = 200;
const SLOWEST_POLL_MS = 1500;
const SLOWDOWN = 1.05;

/**
 * @param {Run} run
 * @param {AbortSignal} signal
 * @param {() => unknown} onEnd
 */
export function runProgress(run, signal, onEnd) {
  const stage = el("span", { role: "status" });
  const share = el("span");
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const note = el("p", { class: "hint" });
  const errors = el("div");
  const remaining = timeLeft();
  const cancel = el("button", { type: "button", class: "button", "data-needs": "analyst" }, "Cancel the run");
  cancel.addEventListener("click", () => attempt(cancel, errors, () => post(`/runs/${run.id}/cancel`)));

  /**
   * @param {Run} latest
   * @param {Health} [health]
   */
  function show({ status, progress }, health) {
    const running = status === "running";
    const text = running ? progress.message || "Running" : "Waiting for a worker";
    // Setting the same text again would have a screen reader repeat it.
    if (stage.textContent !== text) stage.textContent = text;
    const done = running
      ? [formatPercent(progress.fraction, 0), remaining(progress.fraction, Date.now())]
      : [];
    share.textContent = done.filter(Boolean).join(" · ");
    if (running) bar.value = progress.fraction;
    else bar.removeAttribute("value");
    note.textContent = explanation(health);
  }

  async function follow() {
    for (let delay = FIRST_POLL_MS; ; delay = Math.min(SLOWDOWN * delay, SLOWEST_POLL_MS)) {
      await pause(delay, signal);
      try {
        /** @type {Run} */
        const latest = await get(`/runs/${run.id}`, { signal });
        if (!isActive(latest)) return onEnd();
        show(latest, latest.status === "queued" ? await get("/health", { signal }) : undefined);
      } catch (error) {
        if (!(error instanceof ApiError && error.transient)) throw error;
        note.textContent = "The server is not answering. The run is stored, and this page keeps trying.";
      }
    }
  }

  show(run);
  follow().catch((error) => signal.aborted || fill(errors, errorBox(error, onEnd)));
  const actions = el("div", { class: "actions" }, cancel);
  return el("div", { class: "run-progress stack" }, el("p", {}, stage, share), bar, note, errors, actions);
}

/** @param {Health} [health] */
function explanation(health) {
  if (!health || health.workers.ready > 0) return "You can leave this page: the run carries on.";
  if (health.workers.alive === 0) {
    return "No worker is running yet. If this lasts, start one with the command dutycast worker.";
  }
  return "The worker is starting. On a first start it compiles its numerical code, which takes about a minute.";
}
