/** An outlook's numbers, regime, data and state, as cells of a table. */

import { simulatedBadge } from "../components/headers.js";
import { el } from "../dom.js";
import { formatNumber, formatPercent, formatPeriod, formatTime, lastMonth, MISSING } from "../format.js";

/** @import { Headline, Outlook, Year } from "./types.js" */

const YEARS_SHOWN = 5;
// A quarterly driver is often this far behind in the ordinary course.
const STALE_MONTHS = 6;

/** @type {import("../components/paged-list.js").ListColumn<Outlook>[]} */
export const OUTLOOK_COLUMNS = [
  { label: "Outlook", cell: nameCell, class: "outlook-name" },
  {
    label: "Fiscal years, and change since the run before",
    cell: ({ latest }) => yearsCell(latest?.headline),
  },
  { label: "Regime", cell: ({ latest }) => regimeCell(latest?.headline) },
  { label: "Data to", cell: freshnessCell },
  { label: "Next refresh", cell: refreshCell },
];

/** @param {Headline | null} [headline] */
export function yearsCell(headline) {
  if (!headline) return MISSING;
  const years = headline.fiscal_years
    .slice(0, YEARS_SHOWN)
    .map((year) =>
      el(
        "div",
        {},
        el("p", { class: "hint" }, year.label),
        el("strong", {}, money(year.central, headline.currency)),
        el(
          "p",
          { class: "hint" },
          "90%: ",
          el("span", { class: "together" }, `${formatNumber(year.lower)} to ${formatNumber(year.upper)}`),
        ),
        el("p", { class: "hint change" }, change(year)),
        year.adjusted != null &&
          el("p", { class: "hint" }, `Adjusted: ${money(year.adjusted, headline.currency)}`),
      ),
    );
  const doubt = headline.unreliable && el("p", { class: "fault" }, "Unreliable: see the run's warnings.");
  return [el("div", { class: "outlook-years" }, years), doubt];
}

/** @param {Headline | null} [headline] */
export function regimeCell(headline) {
  if (!headline?.regime) return MISSING;
  const { name, probability } = headline.regime;
  // An estimated probability is never shown as a certainty.
  return [name, el("p", { class: "hint" }, probability > 0.99 ? "over 99%" : formatPercent(probability, 0))];
}

/**
 * Each failing source once, however many of the series it feeds.
 * @param {Outlook} outlook
 */
export function failingSources({ series }) {
  const failing = series.flatMap(({ sources }) => sources).filter(({ failure }) => failure);
  return [...new Map(failing.map((source) => [source.source_id, source])).values()];
}

/** @param {import("./types.js").OutlookRun} run */
export function revisionLink({ revision_id: id, revision_problem: problem }) {
  if (id === null) return problem && el("p", { class: "hint" }, problem);
  return el("p", { class: "hint" }, el("a", { href: `#/runs/${id}` }, "Why it changed"));
}

/** @param {Outlook} outlook */
function nameCell({ id, name, latest, active_run_id, error }) {
  return [
    el("a", { href: `#/outlooks/${id}` }, name),
    latest?.headline.simulated && simulatedBadge(),
    latest && el("p", { class: "hint" }, `Run ${latest.id} · ${formatTime(latest.created_at)}`),
    latest && revisionLink(latest),
    active_run_id !== null && el("p", { class: "hint" }, el("span", { class: "status running" }, "Updating")),
    error && el("p", { class: "fault" }, `Not updated: ${error.message}`),
  ];
}

/** @param {Outlook} outlook */
function freshnessCell({ latest, series, request }) {
  if (!latest) return MISSING;
  const { origin } = latest.headline;
  // By their months, since 2024-Q1 would sort after 2024-06.
  const ends = series.toSorted((one, other) => lastMonth(one.end) - lastMonth(other.end));
  const [oldest, newest] = [ends[0], ends.at(-1)];
  const lead = (/** @type {{end: string}} */ { end }) => lastMonth(end) - lastMonth(origin);
  const notes = [
    request.end ? "Fixed sample" : newest && lead(newest) > 0 && `Newest series: ${formatPeriod(newest.end)}`,
    oldest && lead(oldest) < -STALE_MONTHS && `${oldest.name} stops in ${formatPeriod(oldest.end)}`,
    series.some(({ used }) => !used) && "Newer data not yet used",
  ];
  return [formatPeriod(origin), notes.map((note) => note && el("p", { class: "hint" }, note))];
}

/** @param {Outlook} outlook */
function refreshCell(outlook) {
  const failures = failingSources(outlook).map(({ source_id, source_name }) =>
    el("p", {}, el("a", { class: "fault", href: `#/sources/${source_id}` }, `${source_name} failed`)),
  );
  const { next_refresh_at: next } = outlook;
  for (const { id, name, problem } of outlook.series.filter((series) => series.problem)) {
    failures.push(el("p", {}, el("a", { class: "fault", href: `#/series/${id}` }, `${name}: ${problem}`)));
  }
  return [next ? formatTime(next) : el("span", { class: "hint" }, "At the next import"), failures];
}

/**
 * A currency sign goes before the number and any other unit after it, as on a run's page.
 * @param {number} value
 * @param {string} unit
 */
function money(value, unit) {
  const sign = /^([A-Z]{0,2}[$£€¥])( ?[A-Za-z]+)?$/.exec(unit);
  if (!sign) return `${formatNumber(value)} ${unit}`.trim();
  return `${value < 0 ? "−" : ""}${sign[1]}${formatNumber(Math.abs(value))}${sign[2] ?? ""}`;
}

/** @param {Year} year */
function change({ central, change }) {
  if (change === null) return "";
  // No finer than the total beside it.
  const decimals = formatNumber(central).split(".")[1]?.length ?? 0;
  const size = formatNumber(Math.abs(change), decimals);
  if (!/[1-9]/.test(size)) return "No change";
  const before = central - change;
  const share = before > 0 ? ` (${formatPercent(Math.abs(change) / before, 1)})` : "";
  return `${change > 0 ? "Up" : "Down"} ${size}${share}`;
}
