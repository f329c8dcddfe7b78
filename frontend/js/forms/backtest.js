/** The backtest's form. */

import { el } from "../dom.js";
import {
  choiceField,
  fieldGrid,
  folded,
  formPart,
  numberField,
  numbersField,
  periodField,
  seedField,
  textField,
  valuesOf,
} from "./fields.js";
import { raceEpisodes, raceModels } from "./race-fields.js";
import { REGRESSION_SETTINGS, regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";
import { currencyField, fiscalYearField } from "./totals.js";

/** @import { At } from "../schema.js" */

const EPISODES_HINT =
  "Stretches of test origins to score on their own. With none, the pandemic is scored if the test covers it.";

// None has lags to choose, so every origin is a test and later years have outcomes.
const RIVALS = ["recommended", "growth", "flat", "last-year"];

/** @type {import("./index.js").Form} */
export const backtestForm = {
  title: "Backtest",
  description: "How each model would have forecast in the past, using only what was known at the time.",
  submit: "Run the backtest",
  inherits: REGRESSION_SETTINGS,
  adapts: ({ model }, kind) => (kind === "forecast" ? { models: withRivals(model) } : {}),
  build(draft) {
    const { request, at } = draft;
    const fields = backtestFields(at);
    const [validation, test] = [originFields(at, "validation"), originFields(at, "test")];
    const [models, episodes] = [raceModels(at("models")), raceEpisodes(at("episodes"))];
    const span = sampleSpan(at);
    const inputs = regressionFields(at);
    const followers = [span, inputs, fields.fiscal_year_start];
    const picker = seriesPicker(draft, (series) => {
      for (const part of followers) part.follow(series);
      if (series[0]?.name !== request.series[0]?.name) fields.currency.forget();
    });
    for (const part of followers) part.follow(picker.chosen());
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
        ...valuesOf(fields),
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
 * The model in use goes first, which makes it the benchmark, so the verdict always speaks of it.
 * @param {{family: string}} model
 */
function withRivals(model) {
  return [model, ...RIVALS.filter((family) => family !== model.family).map((family) => ({ family }))];
}

/**
 * @param {At} at
 * @param {"validation" | "test"} sample
 */
function originFields(at, sample) {
  const [start, end] = [
    ["start", "First"],
    ["end", "Last"],
  ].map(([side, word]) =>
    periodField({ ...at(sample).at(side), label: `${word} ${sample} origin`, placeholder: "Default" }),
  );
  const value = () => (start.value() || end.value() ? { start: start.value(), end: end.value() } : undefined);
  return { fields: [start, end], value };
}

/** @param {At} at */
function backtestFields(at) {
  return {
    combinations: choiceField({
      ...at("combinations"),
      label: "The paper's combinations",
      blank: "With its whole race",
      wording: { true: "Add them", false: "Leave them out" },
    }),
    window: numberField({
      ...at("window"),
      label: "Periods in a window",
      hint: "Blank for 60% of the data, up to 25 years.",
    }),
    expanding: choiceField({
      ...at("expanding"),
      label: "From one origin to the next",
      wording: { false: "The window rolls", true: "The window grows" },
    }),
    horizons: numbersField({
      ...at("horizons"),
      label: "Horizons",
      hint: "Periods in each total, such as 3, 6, 9, 12. Blank for one to four quarters.",
    }),
    cv_horizon: numberField({
      ...at("cv_horizon"),
      label: "Horizon that chooses lags",
      hint: "3 for CV(3). Blank for a year, CV(12).",
    }),
    benchmark: textField({
      ...at("benchmark"),
      label: "Benchmark",
      hint: "A model's name. Blank for VECM(4), or else the first model.",
    }),
    thorough: choiceField({
      ...at("thorough"),
      label: "Search in each window",
      hint: "Full is far slower.",
      wording: { false: "Quick", true: "Full" },
    }),
    draws: numberField({ ...at("draws"), label: "Simulated paths", hint: "Behind each fan." }),
    seed: seedField(at),
    fiscal_year_start: fiscalYearField(at),
    currency: currencyField(at),
  };
}
