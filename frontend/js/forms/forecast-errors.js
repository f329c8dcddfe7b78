/** The form of the forecast-error experiment: a model fitted to the chosen series or, with none, a design. */

import { el } from "../dom.js";
import {
  fieldGrid,
  folded,
  formPart,
  integerField,
  numberField,
  parsedField,
  selectField,
} from "./fields.js";
import { modelFields } from "./model-fields.js";
import { regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

/** @typedef {Record<string, any>} Json */

/** @type {import("./index.js").Form} */
export const forecastErrorsForm = {
  title: "Forecast errors",
  heading: "New study of forecast errors",
  description:
    "Splits a switching model's error into its sources, and shows what knowing the regime would be worth.",
  submit: "Run the simulation",
  inherits: ["start", "end", "events", "exogenous", "model"],
  build(draft) {
    const { request } = draft;
    const span = sampleSpan(request);
    const inputs = regressionFields(request);
    const model = switchingModel(request.model, request.series.length);
    const design = designFields(request.design ?? {});
    const fields = simulationFields(request);
    const forDesign = el(
      "div",
      {},
      formPart(
        "Design",
        "Simulated while no series is chosen. The defaults are Bessec and Bouabdallah's first design.",
        design.content,
      ),
    );
    const forSeries = el(
      "div",
      {},
      formPart(
        "Model",
        "Fitted to the series, and then simulated.",
        fieldGrid(model.family),
        folded(
          "Lags, regimes and rank",
          fieldGrid(...model.fields.filter((field) => field !== model.family)),
        ),
        model.refinements,
        inputs.content,
        folded("Sample", fieldGrid(...span.fields)),
        span.warning,
      ),
    );
    /** @param {import("../types.js").Series[]} series */
    function show(series) {
      span.follow(series);
      forDesign.hidden = series.length > 0;
      forSeries.hidden = series.length === 0;
    }
    const picker = seriesPicker(draft, (series) => {
      show(series);
      inputs.follow(series);
      model.suit(series.length);
    });
    show(picker.chosen());
    return {
      content: [
        formPart("Data", "Choose a target and its drivers, or none to study a design.", picker.content),
        forDesign,
        forSeries,
        formPart("Simulation", "The defaults take about a minute.", fieldGrid(...Object.values(fields))),
      ],
      request() {
        const series = picker.value();
        const fitted = { ...span.value(), ...inputs.value(), model: model.value() };
        const unused = Object.fromEntries(Object.keys(fitted).map((key) => [key, undefined]));
        return {
          ...valuesOf(fields),
          ...(series.length ? { ...fitted, design: undefined } : { ...unused, design: design.value() }),
          series,
        };
      },
    };
  },
};

/** @param {Record<string, {value: () => unknown}>} fields */
function valuesOf(fields) {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()]));
}

/**
 * The usual model fields, offering only switching families. Any other inherited model is dropped.
 * @param {Json | null | undefined} inherited
 * @param {number} seriesCount
 */
function switchingModel(inherited, seriesCount) {
  /** @param {number} count */
  const usual = (count) => (count === 1 ? "MS-dAR" : "MS-VECM");
  const model = modelFields(inherited?.family?.startsWith("MS") ? inherited : { family: usual(seriesCount) });
  const [family] = model.fields;
  for (const option of family.input.querySelectorAll("option")) {
    if (!option.value.startsWith("MS")) option.remove();
  }
  family.element.querySelector(".hint")?.replaceChildren();
  let earlier = seriesCount;
  return {
    ...model,
    family,
    /** @param {number} count */
    suit(count) {
      model.follow(count, count);
      if (usual(count) !== usual(earlier) && family.input instanceof HTMLSelectElement) {
        family.input.value = usual(count);
        family.input.dispatchEvent(new Event("change"));
      }
      earlier = count;
    },
  };
}

/** @param {Json} design */
function designFields(design) {
  /** @type {(key: string, label: string, usual: number, hint?: string) => ReturnType<typeof numberField>} */
  const number = (key, label, usual, hint) =>
    numberField({ name: `design.${key}`, label, hint, value: design[key] ?? usual });
  /** @type {(key: string, label: string, hint: string) => ReturnType<typeof parsedField<number[]>>} */
  const numbers = (key, label, hint) =>
    parsedField({ name: `design.${key}`, label, hint, value: design[key]?.join(" ") ?? "", parse });
  const main = {
    form: selectField({
      name: "design.form",
      label: "What switches",
      value: design.form,
      choices: [
        ["MSI", "MSI: the intercept"],
        ["MSIH", "MSIH: the intercept and the variance"],
        ["MSM", "MSM: the mean"],
        ["MSMH", "MSMH: the mean and the variance"],
      ],
      wide: true,
    }),
    levels: numbers("levels", "Intercepts or means", "One for each regime. Blank for 1 -1."),
    sigma: numbers("sigma", "Standard deviation", "Blank for 0.3, or 0.3 0.5 if it switches."),
    p11: number("p11", "Chance of staying in regime 1", 0.95),
    p22: number("p22", "Chance of staying in regime 2", 0.7),
    alpha: number("alpha", "Weight of the lag", 0.2),
  };
  const vector = {
    variables: integerField({
      name: "design.variables",
      label: "Number of series",
      value: design.variables ?? 1,
      min: 1,
      max: 4,
    }),
    spillover: number("spillover", "Weight of the others' lags", 0.1),
    correlation: number("correlation", "Correlation of the shocks", 0.3),
  };
  main.form.input.addEventListener("change", main.sigma.forget);
  return {
    content: [
      fieldGrid(...Object.values(main)),
      folded("Several series", fieldGrid(...Object.values(vector))),
    ],
    value: () => valuesOf({ ...main, ...vector }),
  };
}

/** @param {string} text */
function parse(text) {
  const values = text.split(/[\s,;]+/).map(Number);
  return values.length <= 2 && values.every(Number.isFinite) ? values : undefined;
}

/** @param {Json} request */
function simulationFields(request) {
  /** @type {(name: string, label: string, hint: string, min: number, max: number) => ReturnType<typeof integerField>} */
  const field = (name, label, hint, min, max) =>
    integerField({ name, label, hint, min, max, value: request[name] });
  return {
    replications: field("replications", "Simulated samples", "Blank for 1,000.", 2, 5000),
    horizon: field("horizon", "Periods ahead", "Blank for 12 with monthly series, or else 8.", 1, 60),
    origins: field("origins", "Origins in each sample", "Blank for 40, or 24 with series.", 1, 120),
    periods: field(
      "periods",
      "Periods in each sample",
      "Blank for 200, or the series plus origins.",
      20,
      2000,
    ),
    seed: field("seed", "Seed", "One seed gives one result.", 0, 2 ** 32 - 1),
  };
}
