/** The equilibrium test's form, and the parts of it that the power study shares. */

import { choiceField, fieldGrid, folded, formPart, numberField, seedField, valuesOf } from "./fields.js";
import { CRITERIA } from "./model-fields.js";
import { transitionsField } from "./refinement-fields.js";
import { eventFields } from "./regression-fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

const TERMS = { constant: "A constant", trend: "A constant and a trend", none: "No constant" };

/**
 * The series, and how their equilibrium error is made.
 * @param {import("./index.js").Draft} draft
 */
export function relationFields(draft) {
  const { at } = draft;
  const span = sampleSpan(at);
  const events = eventFields(at);
  const picker = seriesPicker(draft, (series) => {
    span.follow(series);
    events.follow(series);
  });
  span.follow(picker.chosen());
  const fields = {
    deterministic: choiceField({ ...at("deterministic"), label: "Terms in the relation", wording: TERMS }),
    test_deterministic: choiceField({
      ...at("test_deterministic"),
      label: "Terms in the tests for it",
      blank: "The same",
      wording: TERMS,
    }),
    lags: choiceField({ ...at("lags"), label: "Lags", hint: "Of the equilibrium error.", wording: CRITERIA }),
  };
  return {
    series: picker.content,
    options: [
      folded("Relation", fieldGrid(...Object.values(fields))),
      events.content,
      folded("Sample", fieldGrid(...span.fields)),
      span.warning,
    ],
    value: () => ({ ...span.value(), ...valuesOf(fields), series: picker.value(), events: events.value() }),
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
    const { at } = draft;
    const relation = relationFields(draft);
    const transitions = transitionsField(at);
    const draws = numberField({ ...at("draws"), label: "Draws for p-values" });
    const replications = numberField({
      ...at("replications"),
      label: "Bootstrap fits",
      hint: "For the test of switching speed.",
    });
    const seed = seedField(at);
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
      request: () => ({ ...relation.value(), ...valuesOf({ transitions, draws, replications, seed }) }),
    };
  },
};
