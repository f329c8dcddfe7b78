/** The forecast's form. */

import { choiceField, fieldGrid, folded, formPart, numberField, seedField, valuesOf } from "./fields.js";
import { modelFields } from "./model-fields.js";
import { BUDGET_YEARS, reachFields } from "./reach.js";
import { REGRESSION_SETTINGS, regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";
import { currencyField, fiscalYearField } from "./totals.js";

/** @type {import("./index.js").Form} */
export const forecastForm = {
  title: "Forecast",
  description:
    "Revenue by fiscal year with a range, the current regime, and how revenue responds to its drivers.",
  submit: "Run the forecast",
  inherits: REGRESSION_SETTINGS,
  fresh: BUDGET_YEARS,
  related: [
    { kind: "diagnostics", label: "Diagnose these series" },
    { kind: "backtest", label: "Backtest the models" },
    { kind: "equilibrium", label: "Test for switching" },
    { kind: "forecast-errors", label: "Split the forecast error" },
  ],
  build(draft) {
    const { request, at } = draft;
    const fields = forecastFields(at);
    const span = sampleSpan(at);
    const model = modelFields(at("model"));
    const inputs = regressionFields(at);
    const reach = reachFields(at);
    const { fiscal_year_start, currency, draws, replications, response_horizon, seed } = fields;
    const followers = [span, inputs, fiscal_year_start];
    const picker = seriesPicker(
      draft,
      (series) => {
        for (const part of followers) part.follow(series);
        model.follow(series.length, request.series.length);
        if (series[0]?.name === request.series[0]?.name) return;
        for (const field of [currency, response_horizon]) field.forget();
        if (series[0] && series[0].frequency !== frequency) reach.forgetPeriods();
      },
      true,
    );
    const frequency = picker.chosen()[0]?.frequency;
    for (const part of followers) part.follow(picker.chosen());
    return {
      content: [
        formPart(
          "Data",
          "The target is the revenue to forecast. The other series, such as prices and sales, are its drivers.",
          picker.content,
        ),
        formPart(
          "Totals",
          "Revenue is added up by fiscal year.",
          fieldGrid(fiscal_year_start, ...reach.fields, currency),
        ),
        formPart(
          "Options",
          "The defaults suit most data.",
          folded("Model", fieldGrid(...model.fields)),
          model.refinements,
          inputs.content,
          folded("Sample", fieldGrid(...span.fields, fields.use_newer_values)),
          span.warning,
          folded("Simulation", fieldGrid(draws, replications, response_horizon, seed)),
        ),
      ],
      request: () => ({
        ...valuesOf(fields),
        ...reach.value(),
        ...span.value(),
        ...inputs.value(),
        series: picker.value(),
        model: model.value(),
      }),
    };
  },
};

/** @param {import("../schema.js").At} at */
function forecastFields(at) {
  return {
    fiscal_year_start: fiscalYearField(at),
    use_newer_values: choiceField({
      ...at("use_newer_values"),
      label: "Values after the sample",
      hint: "Some series are published sooner than others.",
      blank: "Used, unless the sample has a set end",
      wording: { true: "Taken as given", false: "Ignored" },
      wide: true,
    }),
    currency: currencyField(at),
    draws: numberField({ ...at("draws"), label: "Simulated paths", hint: "Behind the fans." }),
    replications: numberField({
      ...at("replications"),
      label: "Bootstrap fits",
      hint: "Behind the responses' bands, and any error in the estimates.",
    }),
    response_horizon: numberField({
      ...at("response_horizon"),
      label: "Periods of response",
      hint: "Blank for two years.",
    }),
    seed: seedField(at),
  };
}
