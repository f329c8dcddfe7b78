/** The backtest's form. */

import { el } from "../dom.js";
import {
  fieldGrid,
  folded,
  formPart,
  integerField,
  parsedField,
  periodField,
  seedField,
  selectField,
  textField,
} from "./fields.js";
import { raceEpisodes, raceModels } from "./race-fields.js";
import { REGRESSION_SETTINGS, regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";
import { currencyField, fiscalYearField } from "./totals.js";

/** @typedef {Record<string, any>} Json */

const EPISODES_HINT =
  "Stretches of test origins to score on their own. With none, the pandemic is scored if the test covers it.";

/** @type {import("./index.js").Form} */
export const backtestForm = {
  title: "Backtest",
  description: "How each model would have forecast in the past, using only what was known at the time.",
  submit: "Run the backtest",
  inherits: REGRESSION_SETTINGS,
  build(draft) {
    const { request } = draft;
    const fields = backtestFields(request);
    const [validation, test] = [originFields(request, "validation"), originFields(request, "test")];
    const [models, episodes] = [raceModels(request), raceEpisodes(request)];
    const span = sampleSpan(request);
    const inputs = regressionFields(request);
    const picker = seriesPicker(draft, (series) => {
      span.follow(series);
      inputs.follow(series);
      if (series[0]?.name !== request.series[0]?.name) fields.currency.forget();
    });
    span.follow(picker.chosen());
    const { window, expanding, horizons, cv_horizon, benchmark, combinations } = fields;
    const episodeHint = el("p", { class: "hint" }, EPISODES_HINT);
    return {
      content: [
        formPart(
          "Data",
          "The target is the revenue to forecast. The other series are its drivers.",
          picker.content,
        ),
        formPart(
          "Race",
          "Every model is scored on the same origins. An origin is the last period that a model sees.",
          fieldGrid(models.choice, combinations),
          models.list,
        ),
        formPart(
          "Totals",
          "Passed on to any forecast that you start from the result.",
          fieldGrid(fields.fiscal_year_start, fields.currency),
        ),
        formPart(
          "Options",
          "The defaults suit the data: with 37 years or more, they are the paper's.",
          folded(
            "Windows and origins",
            el(
              "div",
              { class: "stack" },
              fieldGrid(window, expanding),
              fieldGrid(...validation.fields),
              fieldGrid(...test.fields),
            ),
          ),
          folded("Scoring", fieldGrid(horizons, cv_horizon, benchmark)),
          folded("Episodes", el("div", { class: "stack" }, episodeHint, episodes.element)),
          inputs.content,
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
          folded("Search and simulation", fieldGrid(fields.thorough, fields.draws, fields.seed)),
        ),
      ],
      request: () => ({
        ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()])),
        ...span.value(),
        ...inputs.value(),
        series: picker.value(),
        models: models.value(),
        validation: validation.value(),
        test: test.value(),
        episodes: episodes.value(),
      }),
    };
  },
};

/**
 * @param {Json} request
 * @param {"validation" | "test"} sample
 */
function originFields(request, sample) {
  const [start, end] = [
    ["start", "First"],
    ["end", "Last"],
  ].map(([side, word]) =>
    periodField({
      name: `${sample}.${side}`,
      label: `${word} ${sample} origin`,
      value: request[sample]?.[side],
    }),
  );
  for (const { input } of [start, end]) input.placeholder = "Default";
  const value = () => (start.value() || end.value() ? { start: start.value(), end: end.value() } : undefined);
  return { fields: [start, end], value };
}

/**
 * A true or false field, whose empty choice leaves it to the server.
 * @param {{name: string, label: string, hint?: string, value?: boolean | null}} options
 * @param {import("./fields.js").Choices} choices
 */
function flagField({ value, ...labelling }, choices) {
  const field = selectField({ ...labelling, choices, value: value == null ? null : String(value) });
  return { ...field, value: () => (field.value() ? field.value() === "true" : undefined) };
}

/** @param {string} text */
function parseHorizons(text) {
  const horizons = (text.match(/[^\s,]+/g) ?? []).map(Number);
  return horizons.every((horizon) => Number.isInteger(horizon) && horizon > 0) ? horizons : undefined;
}

/** @param {Json} request */
function backtestFields(request) {
  /** @param {string} name */
  const named = (name) => ({ name, value: request[name] });
  return {
    combinations: flagField({ ...named("combinations"), label: "The paper's combinations" }, [
      ["", "With its whole race"],
      ["true", "Add them"],
      ["false", "Leave them out"],
    ]),
    window: integerField({
      ...named("window"),
      label: "Periods in a window",
      hint: "Blank for 60% of the data, up to 25 years.",
      min: 8,
      max: 6000,
    }),
    expanding: flagField({ ...named("expanding"), label: "From one origin to the next" }, [
      ["false", "The window rolls"],
      ["true", "The window grows"],
    ]),
    horizons: parsedField({
      name: "horizons",
      value: (request.horizons ?? []).join(", "),
      label: "Horizons",
      hint: "Periods in each total, such as 3, 6, 9, 12. Blank for one to four quarters.",
      parse: parseHorizons,
    }),
    cv_horizon: integerField({
      ...named("cv_horizon"),
      label: "Horizon that chooses lags",
      hint: "3 for CV(3). Blank for a year, CV(12).",
      min: 1,
      max: 60,
    }),
    benchmark: textField({
      ...named("benchmark"),
      label: "Benchmark",
      hint: "A model's name. Blank for VECM(4), or else the first model.",
    }),
    thorough: flagField(
      { ...named("thorough"), label: "Search in each window", hint: "Full is far slower." },
      [
        ["false", "Quick"],
        ["true", "Full"],
      ],
    ),
    draws: integerField({
      ...named("draws"),
      label: "Simulated paths",
      hint: "Behind each fan.",
      min: 100,
      max: 10_000,
      placeholder: "1000",
    }),
    seed: seedField(request),
    fiscal_year_start: fiscalYearField(request),
    currency: currencyField(request),
  };
}
