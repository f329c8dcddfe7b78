/** The diagnostics' form. */

import { fieldGrid, folded, formPart } from "./fields.js";
import { deterministicField, lagFields } from "./model-fields.js";
import { REGRESSION_SETTINGS, regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";
import { currencyField, fiscalYearField } from "./totals.js";

/** @type {import("./index.js").Form} */
export const diagnosticsForm = {
  title: "Diagnostics",
  description: "Tests for trends, long-run relations, seasons and outliers, ending in a suggested model.",
  submit: "Run the diagnostics",
  inherits: REGRESSION_SETTINGS,
  build(draft) {
    const { request, at } = draft;
    const span = sampleSpan(at);
    const inputs = regressionFields(at);
    const lags = lagFields(at);
    const deterministic = deterministicField(at);
    const [fiscalYear, currency] = [fiscalYearField(at), currencyField(at)];
    const followers = [span, inputs, fiscalYear];
    const picker = seriesPicker(draft, (series) => {
      for (const part of followers) part.follow(series);
      if (series[0]?.name !== request.series[0]?.name) currency.forget();
    });
    for (const part of followers) part.follow(picker.chosen());
    return {
      content: [
        formPart(
          "Data",
          "The target is the revenue to forecast. The other series are its drivers.",
          picker.content,
        ),
        formPart("Totals", "Passed on to the suggested forecast.", fieldGrid(fiscalYear, currency)),
        formPart(
          "Options",
          "The defaults suit most data.",
          folded("Tests", fieldGrid(...lags.fields, deterministic)),
          inputs.content,
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
        ),
      ],
      request: () => ({
        ...span.value(),
        ...inputs.value(),
        ...lags.value(),
        series: picker.value(),
        deterministic: deterministic.value(),
        fiscal_year_start: fiscalYear.value(),
        currency: currency.value(),
      }),
    };
  },
};
