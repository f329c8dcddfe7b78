/** The equilibrium test's form, and the parts of it that the power study shares. */

import { fieldGrid, folded, formPart, integerField, seedField, selectField } from "./fields.js";
import { regressionFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

/** @import { Choices } from "./fields.js" */

/** @type {Choices} */
const TERMS = [
  ["constant", "A constant"],
  ["trend", "A constant and a trend"],
  ["none", "No constant"],
];

/** @type {Choices} */
const LAGS = [
  ["sic", "Chosen by SIC"],
  ["aic", "Chosen by AIC"],
];
for (let lags = 1; lags <= 12; lags++) LAGS.push([lags, String(lags)]);

/**
 * The series, and how their equilibrium error is made.
 * @param {import("./index.js").Draft} draft
 */
export function relationFields(draft) {
  const { request } = draft;
  const span = sampleSpan(request);
  const inputs = regressionFields({ series: request.series, events: request.events });
  const picker = seriesPicker(draft, (series) => {
    span.follow(series);
    inputs.follow(series);
  });
  span.follow(picker.chosen());
  const terms = selectField({
    name: "deterministic",
    label: "Terms in the relation",
    value: request.deterministic,
    choices: TERMS,
  });
  const testTerms = selectField({
    name: "test_deterministic",
    label: "Terms in the tests for it",
    value: request.test_deterministic,
    choices: [["", "The same"], ...TERMS],
  });
  const lags = selectField({
    name: "lags",
    label: "Lags",
    hint: "Of the equilibrium error.",
    value: request.lags,
    choices: LAGS,
  });
  const [events] = inputs.content;
  return {
    series: picker.content,
    options: [
      folded("Relation", fieldGrid(terms, testTerms, lags)),
      events,
      folded("Sample", fieldGrid(...span.fields)),
      span.warning,
    ],
    value: () => ({
      ...span.value(),
      series: picker.value(),
      events: inputs.value().events,
      deterministic: terms.value(),
      test_deterministic: testTerms.value(),
      lags: lags.value(),
    }),
  };
}

/** @type {import("./index.js").Form} */
export const equilibriumForm = {
  title: "Equilibrium test",
  description:
    "Whether the series share a long-run relation, and whether gaps from it close at a switching speed.",
  submit: "Run the tests",
  inherits: ["start", "end", "events"],
  related: [{ kind: "equilibrium-power", label: "Design a power study" }],
  build(draft) {
    const { request } = draft;
    const relation = relationFields(draft);
    const transitions = selectField({
      name: "transitions",
      label: "Chance of a switch",
      value: request.transitions,
      choices: [
        ["constant", "Constant"],
        ["equilibrium", "Follows the equilibrium error"],
      ],
    });
    const draws = integerField({
      name: "draws",
      label: "Draws for p-values",
      value: request.draws,
      min: 99,
      max: 20000,
      placeholder: "1999",
    });
    const replications = integerField({
      name: "replications",
      label: "Bootstrap fits",
      hint: "For the test of switching speed.",
      value: request.replications,
      min: 39,
      max: 2000,
      placeholder: "199",
    });
    const seed = seedField(request);
    return {
      content: [
        formPart("Data", "The target and at least one driver. Annual data work too.", relation.series),
        formPart(
          "Options",
          "The defaults suit most data.",
          folded("Markov models", fieldGrid(transitions)),
          relation.options,
          folded("Simulation", fieldGrid(draws, replications, seed)),
        ),
      ],
      request: () => ({
        ...relation.value(),
        transitions: transitions.value(),
        draws: draws.value(),
        replications: replications.value(),
        seed: seed.value(),
      }),
    };
  },
};
