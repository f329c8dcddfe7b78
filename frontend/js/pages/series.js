/** One series: its chart, values and vintages, shown with the same blocks as a result. */

import { get } from "../api.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { el } from "../dom.js";
import {
  capitalise,
  firstDay,
  formatNumber,
  formatPeriod,
  formatSpan,
  formatTime,
  MONTHS,
} from "../format.js";
import { escapeLabel } from "../view/plotly.js";
import { renderSections } from "../view/sections.js";

/** @import { SeriesDetail } from "../types.js" */
/** @import { Chart, Row, Table } from "../view/types.js" */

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

/** @type {import("../router.js").Page} */
export async function seriesPage({ params, query, signal }) {
  const path = `/series/${params.id}`;
  /** @type {SeriesDetail} */
  const series = await get(path, { signal });
  const sections = [
    { id: "history", title: "History", blocks: [historyChart(series)], technical: false },
    { id: "vintages", title: "Vintages", blocks: [vintageTable(series)], technical: false },
    { id: "values", title: "Values", blocks: [valueTable(series)], technical: true },
  ];
  const { element, reveal } = renderSections(sections, path, signal);
  const facts = [
    series.title !== series.name && series.title,
    formatSpan(series),
    series.seasonally_adjusted && "seasonally adjusted",
  ];
  const header = pageHeader({
    title: series.name,
    eyebrow: [`${capitalise(series.frequency)} series`, series.simulated && simulatedBadge()],
    text: facts.filter(Boolean).join(" · "),
    actions: el("a", { class: "button", href: `#/new/forecast?series=${series.id}` }, "Forecast this series"),
  });
  return { title: series.name, content: [header, element], onShown: () => reveal(query.get("section")) };
}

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
 * @param {SeriesDetail} series
 * @returns {Chart}
 */
function historyChart({ periods, values, unit, end }) {
  const latest = formatNumber(values[values.length - 1], decimalsFor(values));
  const trace = {
    x: periods.map(firstDay),
    y: values,
    text: periods.map(formatPeriod),
    mode: values.length > 1 ? "lines" : "markers",
    line: { color: "#14304f", width: 1.6 },
    hovertemplate: "%{text}: %{y:,}<extra></extra>",
  };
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
  };
  const title = `The latest value is ${latest}${unit && ` (${unit})`}, for ${formatPeriod(end)}`;
  return { type: "chart", id: "history", title, figure: { data: [trace], layout } };
}

/**
 * @param {SeriesDetail} series
 * @returns {Table}
 */
function vintageTable({ vintages }) {
  return {
    type: "table",
    id: "vintages",
    title: "Each import that changed the series",
    columns: [
      { label: "Vintage", format: "text" },
      { label: "Imported", format: "period" },
      { label: "File", format: "text" },
      { label: "Span", format: "period" },
      { label: "Periods added", format: "number", decimals: 0 },
      { label: "Periods revised", format: "number", decimals: 0 },
    ],
    rows: vintages.map((one) => [
      one.vintage,
      formatTime(one.created_at),
      one.filename || null,
      formatSpan(one),
      one.added,
      one.revised,
    ]),
  };
}

/**
 * @param {SeriesDetail} series
 * @returns {Table}
 */
function valueTable({ periods, values, frequency, unit }) {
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
