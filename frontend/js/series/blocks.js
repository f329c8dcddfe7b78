/** A series' chart and tables, as the same blocks as a result's. */

import { firstDay, formatNumber, formatPeriod, MONTHS } from "../format.js";
import { escapeLabel } from "../view/plotly.js";

/** @import { Revision, SeriesDetail, Values } from "../types.js" */
/** @import { Block, Chart, Row, Table } from "../view/types.js" */

const MOST_DECIMALS = 6;

/** The columns of a year's row. */
const PARTS_OF_YEAR = {
  monthly: MONTHS.map((month, index) => ({
    label: month.slice(0, 3),
    suffix: `-${String(index + 1).padStart(2, "0")}`,
  })),
  quarterly: ["Q1", "Q2", "Q3", "Q4"].map((label) => ({ label, suffix: `-${label}` })),
  annual: [{ label: "Value", suffix: "" }],
};

/**
 * Enough decimals to show the values as published, within six significant digits of the largest.
 * @param {number[]} values
 */
function decimalsFor(values) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const most = Math.min(MOST_DECIMALS, Math.max(0, 5 - Math.floor(Math.log10(largest))));
  let decimals = 0;
  while (decimals < most && values.some((value) => Number(value.toFixed(decimals)) !== value)) decimals += 1;
  return decimals;
}

/**
 * @param {Values} data
 * @param {string} name
 * @param {string} color
 */
function line({ periods, values }, name, color) {
  return {
    name,
    x: periods.map(firstDay),
    y: values,
    text: periods.map(formatPeriod),
    mode: values.length > 12 ? "lines" : "lines+markers",
    line: { color, width: 1.6 },
    hovertemplate: "%{text}: %{y:,}<extra></extra>",
  };
}

/**
 * @param {SeriesDetail} series
 * @param {Values & {name: string}} [other] Drawn beside it.
 * @returns {Chart}
 */
export function historyChart(series, other) {
  const { values, unit, end } = series;
  const latest = formatNumber(values[values.length - 1], decimalsFor(values));
  const data = [line(series, `Vintage ${series.vintage}`, "#14304f")];
  if (other) data.push(line(other, other.name, "#d08a1d"));
  const layout = {
    margin: { t: 24, r: 8, b: 32, l: 56 },
    font: { size: 13, color: "#596573" },
    xaxis: { type: "date", showgrid: false, showline: true, linecolor: "#8793a1", ticks: "outside" },
    yaxis: {
      title: { text: escapeLabel(unit || "As published") },
      automargin: true,
      separatethousands: true,
    },
    hovermode: "x",
    legend: { orientation: "h", x: 0, y: 1.1 },
  };
  const title = `The latest value is ${latest}${unit && ` (${unit})`}, for ${formatPeriod(end)}`;
  return { type: "chart", id: "history", title, figure: { data, layout } };
}

/**
 * @param {SeriesDetail} series
 * @returns {Table}
 */
export function valueTable({ periods, values, frequency, unit }) {
  const byPeriod = new Map(periods.map((period, index) => [period, values[index]]));
  const years = [...new Set(periods.map((period) => period.slice(0, 4)))].reverse();
  const parts = PARTS_OF_YEAR[frequency];
  const decimals = decimalsFor(values);
  /** @type {Row[]} */
  const rows = years.map((year) => [year, ...parts.map(({ suffix }) => byPeriod.get(year + suffix) ?? null)]);
  return {
    type: "table",
    id: "values",
    title: `Values by calendar year${unit && `, ${unit}`}`,
    columns: [
      { label: "Year", format: "period" },
      ...parts.map(({ label }) => ({ label, format: /** @type {const} */ ("number"), decimals })),
    ],
    rows,
  };
}

/**
 * @param {SeriesDetail} series
 * @param {Revision[]} changes
 * @returns {Block}
 */
export function revisionTable({ vintage }, changes) {
  const revised = changes.filter(({ before }) => before !== null).length;
  if (changes.length === 0) {
    const text = vintage === 1 ? "This is the first vintage." : `Vintage ${vintage} changed no value.`;
    return { type: "text", tone: "plain", text };
  }
  const decimals = decimalsFor(changes.flatMap(({ before, after }) => [before ?? 0, after ?? 0]));
  const number = { format: /** @type {const} */ ("number"), decimals };
  return {
    type: "table",
    id: "revisions",
    title: `Vintage ${vintage} revised ${revised} and added ${changes.length - revised} of the periods`,
    columns: [
      { label: "Period", format: "period" },
      { label: `Vintage ${vintage - 1}`, ...number },
      { label: `Vintage ${vintage}`, ...number },
      { label: "Change", ...number },
      { label: "Change, %", format: "percent", decimals: 2 },
    ],
    // Revised periods come first, since new ones already show in the chart.
    rows: [...changes]
      .reverse()
      .sort((a, b) => Number(a.before === null) - Number(b.before === null))
      .map(({ period, before, after }) => {
        if (before === null || after === null) return [period, before, after, null, null];
        return [period, before, after, after - before, before ? (after - before) / Math.abs(before) : null];
      }),
  };
}
