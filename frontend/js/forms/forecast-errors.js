/** The form of the forecast-error experiment: a model fitted to the chosen series or, with none, a design. */

import { el } from "../dom.js";
import { familiesOf } from "./family-field.js";
import {
  choiceField,
  fieldGrid,
  folded,
  formPart,
  numberField,
  numbersField,
  seedField,
  valuesOf,
} from "./fields.js";
import { modelFields } from "./model-fields.js";
import { regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

/** @import { At, Place } from "../schema.js" */

/** @type {import("./index.js").Form} */
export const forecastErrorsForm = {
  title: "Forecast errors",
  heading: "New study of forecast errors",
  description:
    "Splits a switching model's error into its sources, and shows what knowing the regime would be worth.",
  submit: "Run the simulation",
  inherits: ["start", "end", "events", "calendar", "exogenous", "model"],
  build(draft) {
    const { request, at } = draft;
    const span = sampleSpan(at);
    const inputs = regressionFields(at);
    const model = switchingModel(at("model"));
    const [family, ...options] = model.fields;
    const design = designFields(at("design").at);
    const fields = simulationFields(at);
    const forDesign = el(
      "fieldset",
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
        fieldGrid(family),
        folded("Lags, regimes and rank", fieldGrid(...options)),
        model.refinements,
        inputs.content,
        folded("Sample", fieldGrid(...span.fields)),
        span.warning,
      ),
    );
    /** @param {import("../types.js").Series[]} series */
    function show(series) {
      span.follow(series);
      // A hidden value that is out of bounds must not stop the form.
      forDesign.hidden = forDesign.disabled = series.length > 0;
      forSeries.hidden = series.length === 0;
    }
    const picker = seriesPicker(draft, (series) => {
      show(series);
      inputs.follow(series);
      model.follow(series.length, request.series.length);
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

/**
 * The usual model fields, offering only families with regimes. Any other inherited model is dropped.
 * @param {Place} model
 */
function switchingModel(model) {
  const switches = familiesOf(model, "regimes").some(({ name }) => name === model.value?.family);
  return modelFields(switches ? model : model.holding({}), "regimes");
}

/** @param {At} at */
function designFields(at) {
  /** @type {(key: string, label: string) => ReturnType<typeof numberField>} */
  const number = (key, label) => numberField({ ...at(key), label, filled: true });
  const main = {
    form: choiceField({
      ...at("form"),
      label: "What switches",
      wording: {
        MSI: "MSI: the intercept",
        MSIH: "MSIH: the intercept and the variance",
        MSM: "MSM: the mean",
        MSMH: "MSMH: the mean and the variance",
      },
      wide: true,
    }),
    levels: numbersField({ ...at("levels"), label: "Intercepts or means", hint: "One for each regime." }),
    sigma: numbersField({
      ...at("sigma"),
      label: "Standard deviation",
      hint: "Blank for 0.3, or 0.3 0.5 if it switches.",
    }),
    p11: number("p11", "Chance of staying in regime 1"),
    p22: number("p22", "Chance of staying in regime 2"),
    alpha: number("alpha", "Weight of the lag"),
  };
  const vector = {
    variables: number("variables", "Number of series"),
    spillover: number("spillover", "Weight of the others' lags"),
    correlation: number("correlation", "Correlation of the shocks"),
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

/** @param {At} at */
function simulationFields(at) {
  /** @type {(key: string, label: string, hint?: string) => ReturnType<typeof numberField>} */
  const field = (key, label, hint) => numberField({ ...at(key), label, hint });
  return {
    replications: field("replications", "Simulated samples"),
    horizon: field("horizon", "Periods ahead", "Blank for 12 with monthly series, or else 8."),
    origins: field("origins", "Origins in each sample", "Blank for 40, or 24 with series."),
    periods: field("periods", "Periods in each sample", "Blank for 200, or the series plus origins."),
    seed: seedField(at),
  };
}
