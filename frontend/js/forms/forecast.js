/** The forecast's form. */

import { fieldGrid, folded, formPart, integerField, seedField, selectField } from "./fields.js";
import { modelFields } from "./model-fields.js";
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
  related: [
    { kind: "diagnostics", label: "Diagnose these series" },
    { kind: "backtest", label: "Backtest the models" },
    { kind: "equilibrium", label: "Test for switching" },
    { kind: "forecast-errors", label: "Split the forecast error" },
  ],
  build(draft) {
    const { request } = draft;
    const fields = forecastFields(request);
    const span = sampleSpan(request);
    const model = modelFields(request.model);
    const inputs = regressionFields(request);
    const picker = seriesPicker(draft, (series) => {
      span.follow(series);
      inputs.follow(series);
      model.follow(series.length, request.series.length);
      if (series[0]?.name === request.series[0]?.name) return;
      for (const field of [fields.currency, fields.horizon, fields.response_horizon]) field.forget();
    });
    span.follow(picker.chosen());
    // An inherited horizon ends with the earlier run's fiscal year.
    fields.fiscal_year_start.input.addEventListener("change", fields.horizon.forget);
    const { fiscal_year_start, horizon, currency, draws, replications, response_horizon, seed } = fields;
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
          fieldGrid(fiscal_year_start, horizon, currency),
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
        ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()])),
        ...span.value(),
        ...inputs.value(),
        use_newer_values: { given: true, ignored: false }[String(fields.use_newer_values.value())],
        series: picker.value(),
        model: model.value(),
      }),
    };
  },
};

/** @param {Record<string, any>} request */
function forecastFields(request) {
  /** @param {string} name */
  const named = (name) => ({ name, value: request[name] });
  return {
    fiscal_year_start: fiscalYearField(request),
    horizon: integerField({
      ...named("horizon"),
      label: "Periods ahead",
      hint: "Blank for this fiscal year and the next two.",
      min: 1,
      max: 120,
    }),
    use_newer_values: selectField({
      name: "use_newer_values",
      value: { true: "given", false: "ignored" }[String(request.use_newer_values)],
      label: "Values after the sample",
      hint: "Some series are published sooner than others.",
      choices: [
        ["", "Used, unless the sample has a set end"],
        ["given", "Taken as given"],
        ["ignored", "Ignored"],
      ],
      wide: true,
    }),
    currency: currencyField(request),
    draws: integerField({
      ...named("draws"),
      label: "Simulated paths",
      hint: "Behind the fans.",
      min: 100,
      max: 20_000,
      placeholder: "10000",
    }),
    replications: integerField({
      ...named("replications"),
      label: "Bootstrap fits",
      hint: "Behind the responses' bands, and any error in the estimates.",
      min: 0,
      max: 2000,
      placeholder: "200",
    }),
    response_horizon: integerField({
      ...named("response_horizon"),
      label: "Periods of response",
      hint: "Blank for two years.",
      min: 1,
      max: 120,
    }),
    seed: seedField(request),
  };
}
