/** The forecast's form. */

import { MONTHS } from "../format.js";
import { fieldGrid, folded, formPart, integerField, selectField, textField } from "./fields.js";
import { modelFields } from "./model-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

const JULY = 7;

/** @type {import("./index.js").Form} */
export const forecastForm = {
  title: "Forecast",
  description:
    "Revenue by fiscal year with a range, the current regime, and how revenue responds to its drivers.",
  submit: "Run the forecast",
  build(draft) {
    const { request } = draft;
    const fields = forecastFields(request);
    const span = sampleSpan(request);
    const model = modelFields(request.model);
    const picker = seriesPicker(draft, (series) => {
      span.follow(series);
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
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
          folded("Simulation", fieldGrid(draws, replications, response_horizon, seed)),
        ),
      ],
      request: () => ({
        ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()])),
        ...span.value(),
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
    fiscal_year_start: selectField({
      name: "fiscal_year_start",
      label: "Fiscal year starts in",
      choices: MONTHS.map((month, index) => [index + 1, month]),
      value: request.fiscal_year_start ?? JULY,
    }),
    horizon: integerField({
      ...named("horizon"),
      label: "Periods ahead",
      hint: "Blank for this fiscal year and the next two.",
      min: 1,
      max: 120,
    }),
    currency: textField({
      ...named("currency"),
      label: "Unit of amounts",
      hint: "A label such as £ million. Blank for the target's own unit.",
    }),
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
      hint: "Behind the responses' bands.",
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
    seed: integerField({
      ...named("seed"),
      label: "Seed",
      hint: "One seed gives one result.",
      min: 0,
      max: 2 ** 32 - 1,
      placeholder: "0",
    }),
  };
}
