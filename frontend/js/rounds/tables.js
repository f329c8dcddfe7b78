/** A round's totals and scores, and two rounds side by side. */

import { el } from "../dom.js";
import { tableBlock } from "../view/table.js";
import { scoredSpan, wasCollected } from "./lists.js";

/** @import { Column, Row } from "../view/types.js" */
/** @import { Round, Year } from "./types.js" */

/** @param {Round} round */
export function totalsTable(round) {
  const labels = openLabels(round);
  const rows = [...lines(round)].map(([name, values]) => [
    name,
    ...labels.map((label) => values.get(label) ?? null),
  ]);
  const columns = [text("Figure"), ...labels.map((label) => figures(label, round, round.currency))];
  return table("round-totals", "As frozen", columns, rows, "Ranges and scenarios include the adjustments.");
}

/** @param {Round} round */
export function scoresTable(round) {
  if (round.scores.length === 0)
    return el(
      "p",
      { class: "callout" },
      "No outturn has arrived since this round. It is scored as the data come in.",
    );
  const amounts = ["Outturn", "Round", "Model alone", "Error", "Range from", "Range to"];
  /** @type {Column[]} */
  const columns = [
    text("Fiscal year"),
    ...amounts.map((label) => figures(label, round, round.currency)),
    { label: "Error, %", format: "percent", decimals: 1 },
    text("In the range"),
  ];
  const rows = round.scores.map((score) => [
    scoredSpan(score),
    ...[score.outturn, score.forecast, score.model, score.error, score.lower, score.upper, score.fraction],
    score.inside ? "Yes" : "No",
  ]);
  const note =
    "The error is the latest outturn less the round. A whole year's range is the 90% range. A part year is set against the round's own profile, and its range adds up each period's 90% range, so it errs on the wide side.";
  return table("round-scores", "Against the outturn", columns, rows, note);
}

/**
 * @param {Round} earlier
 * @param {Round} later
 */
export function comparisonTables(earlier, later) {
  const [before, after] = [lines(earlier), lines(later)];
  const names = [...new Set([...before.keys(), ...after.keys()])];
  const labels = new Set([earlier, later].flatMap(openLabels));
  const alike = earlier.currency === later.currency;
  const columns = [
    text("Figure"),
    figures(earlier.name, earlier, earlier.currency),
    figures(later.name, later, later.currency),
    figures("Change", later, later.currency),
  ];
  /** @param {string} label */
  const lone = (label) => Number(![before, after].every((side) => side.get("Total")?.has(label)));
  const sharedFirst = [...labels].sort().sort((first, second) => lone(first) - lone(second));
  return sharedFirst.map((label) => {
    const rows = names.map((name) => {
      const [first, second] = [before, after].map((side) => side.get(name)?.get(label) ?? null);
      return [name, first, second, alike && first !== null && second !== null ? second - first : null];
    });
    return table(`compare-${label}`, label, columns, rows, "");
  });
}

/** @param {Round} round */
function openLabels(round) {
  return round.fiscal_years.filter((year) => !wasCollected(year, round)).map(({ label }) => label);
}

/**
 * Each line's values by fiscal year.
 * @param {Round} round
 * @returns {Map<string, Map<string, number>>}
 */
function lines({ fiscal_years: own, adjusted_years: final, scenarios }) {
  /**
   * @param {Year[]} years
   * @param {(year: Year, place: number) => number} [value]
   */
  const line = (years, value = ({ central }) => central) =>
    new Map(years.map((year, place) => [year.label, value(year, place)]));
  const all = new Map([
    ["The model's forecast", line(own)],
    ["Adjustments", line(final, ({ central }, place) => central - own[place].central)],
    ["Total", line(final)],
    ["90% range, from", line(final, ({ quantiles }) => quantiles["0.05"])],
    ["90% range, to", line(final, ({ quantiles }) => quantiles["0.95"])],
  ]);
  for (const { name, fiscal_years } of scenarios) all.set(`Scenario: ${name}`, line(fiscal_years));
  return all;
}

/**
 * @param {string} label
 * @returns {Column}
 */
function text(label) {
  return { label, format: "text" };
}

/**
 * With the decimals that show the round's first total to five digits.
 * @param {string} label
 * @param {Round} round
 * @param {string} group
 * @returns {Column}
 */
function figures(label, round, group) {
  const digits = Math.floor(Math.log10(Math.abs(round.adjusted_years[0].central) || 1));
  return { label, format: "number", decimals: Math.min(8, Math.max(0, 4 - digits)), group };
}

/**
 * @param {string} id
 * @param {string} title
 * @param {Column[]} columns
 * @param {Row[]} rows
 * @param {string} note
 */
function table(id, title, columns, rows, note) {
  const marked = rows.map((row) =>
    row[0] === "Total"
      ? row.map((value) => (typeof value === "object" ? value : { value, strong: true }))
      : row,
  );
  return tableBlock({ type: "table", id, title, columns, rows: marked, note }, { simulated: false });
}
