/** Two rounds side by side (`?earlier=ID&later=ID`), with the way to their waterfall. */

import { get } from "../api.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { attempt, emptyState } from "../components/states.js";
import { el, fill } from "../dom.js";
import { fieldGrid, selectField } from "../forms/fields.js";
import { comparisonTables } from "../rounds/tables.js";
import { rememberQuery } from "../router.js";
import { startRun } from "../runs.js";

/** @import { Round } from "../rounds/types.js" */

const ROUNDS_OFFERED = 200;

/** @type {import("../router.js").Page} */
export async function compareRoundsPage({ query, signal }) {
  const title = "Compare rounds";
  /** @type {Round[]} */
  const rounds = (await get("/rounds", { query: { limit: ROUNDS_OFFERED }, signal })).items;
  if (rounds.length < 2) {
    const empty = emptyState("There are not two rounds yet", "Freeze another from a forecast's page.");
    return { title, content: [pageHeader({ title }), empty] };
  }
  /** @param {unknown} id */
  const byId = (id) => rounds.find((round) => round.id === Number(id));
  /** @param {Round} round */
  const hasPeer = (round) => rounds.some((one) => one !== round && one.target === round.target);
  const named = byId(query.get("later")) ?? rounds.find(hasPeer) ?? rounds[0];
  const other = byId(query.get("earlier")) ?? neighbour(named, rounds);
  const pair = query.has("earlier") || other.id < named.id ? [other, named] : [named, other];
  /** @type {import("../forms/fields.js").Choices} */
  const choices = rounds.map((round) => [round.id, `${round.name} · ${round.outlook_name ?? round.target}`]);
  const fields = ["From", "To"].map((label, side) =>
    selectField({ name: label, label, choices, value: pair[side].id, wide: true }),
  );
  const chosen = () => fields.map((field, side) => byId(field.value()) ?? pair[side]);
  const [errors, tables] = [el("div"), el("div", { class: "stack" })];

  function draw() {
    const [earlier, later] = chosen();
    rememberQuery({ earlier: String(earlier.id), later: String(later.id) });
    const targets = `These rounds name different targets: ${earlier.target} and ${later.target}.`;
    fill(errors);
    fill(
      tables,
      (earlier.simulated || later.simulated) && el("p", {}, simulatedBadge()),
      earlier.target !== later.target && el("p", { class: "callout warning" }, targets),
      comparisonTables(earlier, later),
    );
  }

  const why = el(
    "button",
    { type: "button", class: "button primary", "data-needs": "analyst" },
    "Why it changed",
  );
  why.addEventListener("click", () => {
    const [earlier, later] = chosen().map(({ id }) => ({ round_id: id }));
    attempt(why, errors, () => startRun("revision", { earlier, later }));
  });
  for (const { input } of fields) input.addEventListener("change", draw);
  draw();
  const body = el("div", { class: "stack" }, fieldGrid(...fields), errors, tables);
  const text = "Each round's numbers as frozen. Ranges and scenarios include the adjustments.";
  return { title, content: [pageHeader({ title, text, actions: why }), body] };
}

/**
 * The round before it in its outlook, or failing that the nearest thing.
 * @param {Round} round
 * @param {Round[]} rounds Newest first.
 */
function neighbour(round, rounds) {
  const others = rounds.filter(({ id }) => id !== round.id);
  const own = others.filter(({ outlook_id }) => outlook_id === round.outlook_id);
  return own.find(({ id }) => id < round.id) ?? own.at(-1) ?? others[0];
}
