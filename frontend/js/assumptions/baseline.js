/** A forecast's result as the rows of a grid: each period or fiscal year, with the baseline for every series. */

import { formatPeriod } from "../format.js";

/** @typedef {Record<string, any>} Json */
/** @typedef {{level: number, total: number, growth: number, published: boolean}} Base */
/** @typedef {{key: string, label: string, base: (name: string) => Base}} GridRow */
/** @typedef {ReturnType<typeof baselineOf>} Baseline */

/** @type {Record<string, {perYear: number, unit: string}>} */
const FREQUENCIES = {
  monthly: { perYear: 12, unit: "month" },
  quarterly: { perYear: 4, unit: "quarter" },
  annual: { perYear: 1, unit: "year" },
};

/** @param {Json} result */
export function baselineOf({ history, forecast, fiscal_years: fiscalYears, fit }) {
  const { perYear, unit } = FREQUENCIES[history.frequency];
  const origin = history.periods.length;
  /** @type {Json[]} */
  const series = history.series.filter((/** @type {Json} */ { name }) => name in forecast.central);
  /** @type {string[]} */
  const ahead = forecast.periods;

  /**
   * @param {number} step From the first period of the forecast.
   * @param {number} length
   * @returns {(name: string) => Base}
   */
  const span = (step, length) => (name) => {
    const { values = [], newer = {} } = series.find((one) => one.name === name) ?? {};
    const path = [...values, ...(forecast.central[name] ?? [])];
    /** @param {number} first */
    const sum = (first) => Array.from({ length }, (_, at) => path[first + at]).reduce((a, b) => a + b, 0);
    const total = sum(origin + step);
    const growth = 100 * (total / sum(origin + step - perYear) - 1);
    const published = ahead[step + length - 1] in newer;
    return { level: total / length, total, growth, published };
  };

  /** @type {Json[]} */
  const years = fiscalYears;
  const newer = ahead.findIndex((period) => !(period in series[0].newer));
  const known = newer < 0 ? ahead.length : newer;
  const elapsed = years.reduce((count, year) => count + year.actual_periods, 0) - known;
  return {
    series,
    /** Those not yet collected in full. */
    years: years.filter((year, at) => year.actual_periods < perYear || at === years.length - 1),
    unit,
    firstOpen: ahead[known],
    /** @type {string[]} */
    regimes: fit?.regimes.map((/** @type {Json} */ { name }) => name) ?? [],
    /** @type {Record<string, GridRow[]>} */
    rows: {
      fiscal_years: years.map(({ label }, at) => ({
        key: label,
        label,
        base: span(at * perYear - elapsed, perYear),
      })),
      periods: ahead.map((key, step) => ({ key, label: formatPeriod(key), base: span(step, 1) })),
    },
  };
}
