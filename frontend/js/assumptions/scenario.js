/** One scenario: a grid by fiscal year, a grid by period, and any regime that it holds. */

import { el, uniqueId } from "../dom.js";
import { formatNumber } from "../format.js";
import {
  choiceField,
  choicesOf,
  fieldGrid,
  periodField,
  select,
  selectField,
  textField,
} from "../forms/fields.js";
import { faultOf, parseNumber } from "./cells.js";
import { grid } from "./grid.js";

/** @import { Baseline, GridRow, Json } from "./baseline.js" */
/** @import { Place } from "../schema.js" */
/** @typedef {"level" | "total" | "growth" | "off_baseline"} Measure */

const PERCENTAGES = { off_baseline: "% off the baseline", growth: "% on a year earlier" };
/** @type {Record<string, import("../forms/fields.js").Wording>} */
const MEASURES = {
  fiscal_years: { ...PERCENTAGES, level: "Average level", total: "Total for the year" },
  periods: { level: "Level", ...PERCENTAGES },
};

/**
 * @param {Place} place
 * @param {Baseline} baseline
 * @returns {import("../forms/entry-list.js").Entry}
 */
export function scenarioEntry({ at: field, value: scenario }, baseline) {
  const name = textField({ ...field("name"), label: "Scenario name", wide: true, required: true });
  const method = choiceField({
    ...field("method"),
    label: "Question",
    blank: "Chosen to suit the model",
    wording: {
      effect: "What does it cost, other things equal?",
      conditional: "What to expect if I see this?",
    },
    wide: true,
  });
  const respond = choiceField({
    ...field("drivers_respond"),
    label: "In a costing, other drivers",
    wording: { false: "Stay at their baselines", true: "Move as they usually do" },
  });
  const measure = field("assumptions").item().at("measure");
  const paths = Object.entries(scenario.paths ?? {}).map(([series, periods]) => ({
    series,
    periods,
    measure: "level",
  }));
  const stated = [...paths, ...(scenario.assumptions ?? [])].map((one) => ({
    measure: measure.rules.default,
    ...one,
  }));
  const sheets = Object.keys(MEASURES).map((by) => sheet(by, stated, measure, baseline));
  const group = uniqueId();
  const switches = sheets.map(({ label }, at) => {
    const radio = el("input", { type: "radio", name: group, onchange: () => show(at) });
    return { radio, element: el("label", {}, radio, label) };
  });

  /** @param {number} shown */
  function show(shown) {
    for (const [at, { element }] of sheets.entries()) element.hidden = at !== shown;
    switches[shown].radio.checked = true;
  }

  // The browser cannot point at an invalid cell of a hidden grid.
  for (const [at, { element }] of sheets.entries()) element.addEventListener("invalid", () => show(at), true);
  show(Number(sheets[0].value().length === 0 && sheets[1].value().length > 0));
  const regimes = (scenario.regimes?.length ? scenario.regimes : baseline.regimes.length > 1 ? [{}] : []).map(
    (/** @type {Json} */ held) => heldRegime(field("regimes").item(held), baseline),
  );
  // Annual periods are the fiscal years, so the second grid is needed only where a script has filled it.
  const oneGrid = baseline.unit === "year" && sheets[1].value().length === 0;
  const content = el(
    "div",
    { class: "stack" },
    fieldGrid(name, method, respond),
    el(
      "div",
      { class: "checks", role: "radiogroup", "aria-label": "Rows", hidden: oneGrid },
      switches.map(({ element }) => element),
    ),
    sheets.map(({ element }) => element),
    regimes.map((/** @type {Json} */ { element }) => element),
  );
  return {
    title: "Scenario",
    content,
    value: () => ({
      name: name.value(),
      method: method.value(),
      drivers_respond: respond.value(),
      assumptions: sheets.flatMap((one) => one.value()),
      regimes: regimes.flatMap((/** @type {Json} */ one) => one.value()),
    }),
  };
}

/**
 * A column for each driver, and another wherever a request made by a script states a series in a second way.
 * @param {string} by
 * @param {Json[]} stated
 * @param {Place} measure
 * @param {Baseline} baseline
 */
function sheet(by, stated, measure, baseline) {
  // Only a year has a total.
  const measures = choicesOf(measure, MEASURES[by]).filter(([one]) => by !== "periods" || one !== "total");
  const rows = baseline.rows[by];
  const given = stated.filter((one) => Object.keys(one[by] ?? {}).length > 0);
  const drivers = baseline.series.slice(Number(baseline.series.length > 1)).map(({ name }) => name);
  const columns = [...new Set([...drivers, ...given.map(({ series }) => series)])].flatMap((series) => {
    const own = given.filter((one) => one.series === series);
    const title = baseline.series.find(({ name }) => name === series)?.title || series;
    const blank = { series, measure: measures[0][0] };
    return (own.length ? own : [blank]).map((one) => column(by, one, title, rows, measures));
  });
  const unit = by === "periods" ? baseline.unit : "fiscal year";
  const element = grid(
    `Drivers by ${unit}`,
    [by === "periods" ? "Period" : "Fiscal year", ...columns.map(({ heading }) => heading)],
    rows.map(({ label }, at) => ({ label, inputs: columns.map(({ inputs }) => inputs[at]) })),
  );
  return { label: `By ${unit}`, element, value: () => columns.flatMap((one) => one.value()) };
}

/**
 * @param {string} by
 * @param {Json} assumption
 * @param {string} title
 * @param {GridRow[]} rows
 * @param {import("../forms/fields.js").Choices} measures
 */
function column(by, { series, measure, [by]: values = {} }, title, rows, measures) {
  const choice = select(measures, measure, { "aria-label": `${title}: stated as` });
  const inputs = rows.map(({ key, label, base }) => {
    const readonly = base(series).published;
    const value = readonly ? null : values[key];
    const attributes = { type: "text", inputmode: "decimal", autocomplete: "off", readonly, value };
    return el("input", { ...attributes, "aria-label": `${title}, ${label}`, oninput: () => check() });
  });

  function check() {
    const shown = /** @type {Measure} */ (choice.value);
    const percent = shown in PERCENTAGES;
    for (const [at, input] of inputs.entries()) {
      const base = rows[at].base(series)[shown === "off_baseline" ? "level" : shown];
      const figure = shown === "growth" ? `${formatNumber(base, 1)}%` : formatNumber(base || 0);
      const text = shown === "off_baseline" ? `baseline ${figure}` : figure;
      input.placeholder = input.readOnly ? "published" : Number.isFinite(base) ? text : "";
      input.setCustomValidity(faultOf(input.value, percent));
      input.title = input.validationMessage;
    }
  }

  choice.addEventListener("change", check);
  check();
  return {
    heading: [el("span", {}, title), choice],
    inputs,
    value() {
      const filled = rows.flatMap(({ key }, at) =>
        inputs[at].value.trim() ? [[key, parseNumber(inputs[at].value)]] : [],
      );
      // What lies beyond the grid is kept, since a later forecast will reach it.
      const later = Object.entries(values).filter(([key]) => key > rows[rows.length - 1].key);
      const all = [...filled, ...later];
      return all.length ? [{ series, measure: choice.value, [by]: Object.fromEntries(all) }] : [];
    },
  };
}

/**
 * @param {Place} place
 * @param {Baseline} baseline
 */
function heldRegime({ at, value: held }, { regimes, firstOpen }) {
  /** @type {import("../forms/fields.js").Choices} */
  const choices = regimes.map((name, index) => [index + 1, name]);
  const regime = selectField({
    name: "scenarios.regime",
    label: "Hold a regime",
    value: held.regime,
    choices: [["", "Leave it free"], ...choices],
  });
  const start = periodField({ ...at("start"), label: "Held from", value: held.start ?? firstOpen });
  const end = periodField({ ...at("end"), label: "Held until" });
  const follow = () => {
    for (const { input } of [start, end]) input.disabled = !regime.value();
  };
  regime.input.addEventListener("change", follow);
  follow();
  return {
    element: fieldGrid(regime, start, end),
    value: () => (regime.value() ? [{ regime: regime.value(), start: start.value(), end: end.value() }] : []),
  };
}
