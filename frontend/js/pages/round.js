/** A round: what was frozen, and how it stands against the outturn. */

import { address, get, remove } from "../api.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { attempt } from "../components/states.js";
import { el } from "../dom.js";
import { formatPeriod, formatTime } from "../format.js";
import { scoresTable, totalsTable } from "../rounds/tables.js";
import { navigate } from "../router.js";

/** @type {import("../router.js").Page} */
export async function roundPage({ params, signal }) {
  const path = `/rounds/${params.id}`;
  /** @type {import("../rounds/types.js").Round} */
  const round = await get(path, { signal });
  const errors = el("div");
  const drop = el("button", { type: "button", class: "button", "data-needs": "admin" }, "Delete");
  drop.addEventListener("click", () => {
    if (!window.confirm(`Delete the round "${round.name}"? Its run is kept.`)) return;
    attempt(drop, errors, () => remove(path).then(() => navigate("/rounds")));
  });
  const run = `/runs/${round.run_id}`;
  const outlook = round.outlook_id !== null && [
    " Its outlook is ",
    el("a", { href: `#/outlooks/${round.outlook_id}` }, round.outlook_name),
    ".",
  ];
  const header = pageHeader({
    title: round.name,
    eyebrow: [`Round · Frozen ${formatTime(round.created_at)}`, round.simulated && simulatedBadge()],
    text: [`Run ${round.run_id}, with data to ${formatPeriod(round.origin)}.`, outlook],
    actions: [
      el("a", { class: "button primary", href: `#${run}` }, "Open the forecast"),
      el("a", { class: "button", href: `#/rounds/compare?later=${round.id}` }, "Compare"),
      el("a", { class: "button", href: address(`${run}/export.xlsx`), download: true }, "Excel"),
      drop,
    ],
  });
  const body = el("div", { class: "stack" }, errors, totalsTable(round), scoresTable(round));
  return { title: round.name, content: [header, body] };
}
