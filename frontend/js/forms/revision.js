/** The form for a revision: any two rounds or finished forecasts. */

import { get } from "../api.js";
import { errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatTime } from "../format.js";
import { fieldGrid, formPart, labelled } from "./fields.js";

/** @import { Round } from "../rounds/types.js" */
/** @import { Run } from "../types.js" */

/** @type {import("./index.js").Form} */
export const revisionForm = {
  title: "Revision",
  description: "Why the number changed from one round or forecast to another, as a waterfall.",
  submit: "Explain the change",
  build({ request }) {
    const errors = el("div");
    const [earlier, later] = [
      ["earlier", "From"],
      ["later", "To"],
    ].map(([name, label]) => {
      const input = el("select", { required: true });
      return { ...labelled({ name, label, wide: true }, input), input, wanted: keyOf(request[name]) };
    });
    offers()
      .then(({ rounds, runs }) => {
        for (const { input, wanted } of [earlier, later]) {
          const blank = el("option", { value: "" }, "Choose…");
          fill(input, blank, group("Rounds", rounds, wanted), group("Forecasts", runs, wanted));
        }
      })
      .catch((error) => fill(errors, errorBox(error)));
    const about = "Both must have the same target, frequency and fiscal year.";
    return {
      content: formPart("Forecasts", about, fieldGrid(earlier, later), errors),
      request: () => ({ series: [], earlier: sideOf(earlier.input.value), later: sideOf(later.input.value) }),
    };
  },
};

async function offers() {
  /** @type {[{items: Round[]}, {items: Run[]}]} */
  const [rounds, runs] = await Promise.all([
    get("/rounds", { query: { limit: 200 } }),
    get("/runs", { query: { kind: "forecast", status: "succeeded", limit: 200 } }),
  ]);
  return {
    rounds: rounds.items.map(({ id, name, outlook_name, target }) => [
      `round_id ${id}`,
      `${name} · ${outlook_name ?? target}`,
    ]),
    runs: runs.items.map(({ id, title, created_at }) => [
      `run_id ${id}`,
      `Run ${id} · ${title} · ${formatTime(created_at)}`,
    ]),
  };
}

/**
 * @param {string} label
 * @param {string[][]} choices
 * @param {string} wanted
 */
function group(label, choices, wanted) {
  const options = choices.map(([value, text]) => el("option", { value, selected: value === wanted }, text));
  return options.length > 0 && el("optgroup", { label }, options);
}

/** @param {{round_id?: number | null, run_id?: number | null}} [side] */
function keyOf(side) {
  return side?.round_id ? `round_id ${side.round_id}` : `run_id ${side?.run_id}`;
}

/** @param {string} key */
function sideOf(key) {
  const [field, id] = key.split(" ");
  return { [field]: Number(id) };
}
