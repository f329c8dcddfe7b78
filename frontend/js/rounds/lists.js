/** Rounds as the rows of a list. */

import { get } from "../api.js";
import { simulatedBadge } from "../components/headers.js";
import { listTable } from "../components/paged-list.js";
import { el } from "../dom.js";
import { formatNumber, formatPercent, formatPeriod, formatTime } from "../format.js";

/** @import { Round, Score } from "./types.js" */

const YEARS_SHOWN = 5;
const ROUNDS_SHOWN = 10;

/** @type {import("../components/paged-list.js").ListColumn<Round>[]} */
export const ROUND_COLUMNS = [
  {
    label: "Round",
    class: "outlook-name",
    cell: (round) => [
      el("a", { href: `#/rounds/${round.id}` }, round.name),
      round.simulated && simulatedBadge(),
      el("p", { class: "hint" }, `${round.outlook_name ?? round.target} · ${formatTime(round.created_at)}`),
    ],
  },
  { label: "Fiscal years, after adjustments", cell: yearsCell },
  { label: "Data to", cell: ({ origin }) => formatPeriod(origin), class: "period" },
  {
    label: "Outturn so far",
    cell: ({ scores }) => (scores.length ? scores.map(scoreLine) : el("span", { class: "hint" }, "None yet")),
  },
];

/**
 * An outlook's latest rounds, or nothing if it has none.
 * @param {string} outlookId
 * @param {AbortSignal} signal
 */
export async function roundsSection(outlookId, signal) {
  /** @type {import("../types.js").Paged<Round>} */
  const { items, total } = await get("/rounds", {
    query: { outlook_id: outlookId, limit: ROUNDS_SHOWN },
    signal,
  });
  const link =
    total > 1 &&
    el("a", { href: `#/rounds/compare?earlier=${items[1].id}&later=${items[0].id}` }, "Compare rounds");
  const heading = el("div", { class: "part-heading" }, el("h2", {}, "Rounds"), link);
  const all = total > items.length && el("a", { href: "#/rounds" }, "All rounds");
  return total > 0 && el("section", {}, heading, listTable("Rounds", ROUND_COLUMNS, items), all);
}

/**
 * A forecast whose drivers had stopped can hold years that were already over.
 * @param {import("./types.js").Year} year
 * @param {Round} round
 */
export function wasCollected({ actual_periods }, { origin }) {
  return actual_periods >= (origin.includes("Q") ? 4 : origin.includes("-") ? 12 : 1);
}

/** @param {Score} score */
export function scoredSpan({ label, whole, through }) {
  return whole ? label : `${label} to ${formatPeriod(through)}`;
}

/** @param {Round} round */
function yearsCell(round) {
  const { adjusted_years, currency } = round;
  const years = adjusted_years
    .filter((year) => !wasCollected(year, round))
    .slice(0, YEARS_SHOWN)
    .map(({ label, central }) =>
      el(
        "div",
        {},
        el("p", { class: "hint" }, label),
        el("strong", {}, formatNumber(central)),
        el("p", { class: "hint" }, currency),
      ),
    );
  return el("div", { class: "outlook-years" }, years);
}

/** @param {Score} score */
function scoreLine(score) {
  const { error, fraction, inside } = score;
  const size = fraction === null ? formatNumber(Math.abs(error)) : formatPercent(Math.abs(fraction), 1);
  return [
    el("p", {}, `${scoredSpan(score)}: ${size} ${error < 0 ? "below" : "above"}`),
    el("p", { class: "hint" }, `${inside ? "Inside" : "Outside"} the range`),
  ];
}
