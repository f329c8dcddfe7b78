/** Imports that look like a change of units or a rebasing, and the choices that settle them. */

import { get, post } from "../api.js";
import { attempt, errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatNumber } from "../format.js";
import { refresh } from "../router.js";

/** @import { HeldImport, Jump, Paged } from "../types.js" */

const LISTED = 20;

/** @param {Jump} jump */
export function rescaleWords({ factor }) {
  const [sign, size] = factor >= 1 ? ["×", factor] : ["÷", 1 / factor];
  const whole = Math.abs(size - Math.round(size)) < 1e-9 * size;
  return `${sign} ${formatNumber(size, whole ? 0 : 4)}`;
}

/** @param {HeldImport} held */
export function heldDecision(held) {
  const errors = el("div");
  /**
   * @param {string} label
   * @param {"rescale" | "keep"} [history] With none, the import is rejected.
   */
  function choice(label, history) {
    const settle = async () => {
      await post(`/imports/held/${held.id}/${history ? "confirm" : "reject"}`, history && { history });
      refresh();
    };
    /** @type {HTMLButtonElement} */
    const button = el(
      "button",
      {
        type: "button",
        class: history === "rescale" ? "button primary" : "button",
        onclick: () => attempt(button, errors, settle),
      },
      label,
    );
    return button;
  }
  return el(
    "div",
    { class: "callout warning stack" },
    el("p", {}, el("strong", {}, `An import from ${held.filename || "a file"} is held. `), held.reason),
    el(
      "div",
      { class: "actions", "data-needs": "analyst" },
      choice(`Accept, and rescale the rest of the history (${rescaleWords(held)})`, "rescale"),
      choice("Accept as a real change", "keep"),
      choice("Reject"),
    ),
    errors,
  );
}

/**
 * Links to the series that have an import waiting. It stays empty if there is none.
 * @param {AbortSignal} signal
 */
export function heldList(signal) {
  const element = el("div");
  get("/imports/held", { query: { limit: LISTED }, signal }).then(
    (/** @type {Paged<HeldImport>} */ { items, total }) => {
      if (total === 0) return;
      const links = items.map(({ series_id, name, reason }) =>
        el("li", {}, el("a", { href: `#/series/${series_id}` }, name), `: ${reason}`),
      );
      const heading = el("strong", {}, `Held for your confirmation: ${total} series`);
      fill(element, el("div", { class: "callout warning" }, el("p", {}, heading), el("ul", {}, links)));
    },
    (error) => signal.aborted || fill(element, errorBox(error)),
  );
  return element;
}
