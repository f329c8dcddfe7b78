/** Where a series that a run made comes from, and how it is keeping up. */

import { post } from "../api.js";
import { attempt } from "../components/states.js";
import { el } from "../dom.js";
import { formatPeriod } from "../format.js";
import { kindTitle } from "../forms/index.js";
import { watch } from "../outlooks/watch.js";
import { refresh } from "../router.js";

/** @import { Recipe, SeriesDetail } from "../types.js" */

/**
 * @param {Recipe} recipe
 * @param {import("../dom.js").Child} inputs Links to them.
 */
export function describeMade({ settings, run_id }, inputs) {
  const run = el("a", { href: `#/runs/${run_id}` }, `run ${run_id}`);
  const { end } = settings.request;
  return [
    "Made by ",
    run,
    ` (${kindTitle(settings.kind)}, output “${settings.output}”) from `,
    inputs,
    ". It is estimated again whenever its inputs change, which can revise its whole history.",
    end && ` Its sample is set to end in ${formatPeriod(end)}.`,
  ];
}

/**
 * The page is drawn again once the series has caught up.
 * @param {SeriesDetail} series
 * @param {AbortSignal} signal
 */
export function makingState({ id, recipe, deleted_at }, signal) {
  const path = `/series/${id}`;
  if (recipe?.updating) {
    watch(path, signal, (now) => now.recipe.updating || refresh()).catch(() => {});
    return el("p", { class: "callout", role: "status" }, "It is being brought up to date with its inputs.");
  }
  if (recipe?.kind !== "run" || !recipe.problem || deleted_at) return null;
  const errors = el("div");
  const button = el("button", { type: "button", class: "button", "data-needs": "analyst" }, "Try again");
  button.addEventListener("click", () => attempt(button, errors, () => post(`${path}/remake`).then(refresh)));
  return [el("div", { class: "actions" }, button), errors];
}
