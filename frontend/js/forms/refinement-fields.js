/** A model's options beyond the paper's: priors, fat tails, moving transitions, own betas and wider fans. */

import { allows } from "../schema.js";
import { choiceField, fieldGrid, folded, numberInWords, parsedField, valuesOf } from "./fields.js";

/** @import { At, Place } from "../schema.js" */

const BETWEEN_REGIMES = ["shrinkage", "persistence", "transitions", "switching_beta"];

/**
 * @param {At} at The model's.
 * @param {string} summary
 */
export function refinementFields(at, summary) {
  const fields = {
    shrinkage: strength(at("shrinkage"), "Shrinkage of regimes", "Pulls each toward the one-regime model."),
    lag_shrinkage: strength(at("lag_shrinkage"), "Shrinkage of long lags", "Pulls later lags toward zero."),
    persistence: strength(at("persistence"), "Prior on persistence", "Favours spells of ten periods."),
    errors: choiceField({
      ...at("errors"),
      label: "Shocks",
      hint: "Fat tails keep one wild period from passing for a regime.",
      wording: { gaussian: "Gaussian", student: "Student's t" },
    }),
    transitions: transitionsField(at, "Add any leading series under its own heading."),
    switching_beta: choiceField({
      ...at("switching_beta"),
      label: "Cointegrating vector",
      hint: "One for each regime needs a long sample.",
      wording: { false: "The same in all", true: "One for each regime" },
    }),
    parameter_uncertainty: choiceField({
      ...at("parameter_uncertainty"),
      label: "Error in the estimates",
      hint: "Widens the fans by the bootstrap. Slower in a backtest.",
      wording: { false: "Left out of the fans", true: "Included in the fans" },
    }),
  };
  const fold = folded(summary, fieldGrid(...Object.values(fields)));
  fold.open = Object.keys(fields)
    .map(at)
    .some(({ value, rules }) => value != null && value !== rules.default);
  return {
    element: fold,
    fields: Object.values(fields),
    /**
     * Disables what the model cannot use.
     * @param {string[]} options Its family's.
     * @param {boolean} oneRegime
     */
    follow(options, oneRegime) {
      for (const [key, { input }] of Object.entries(fields)) {
        input.disabled = !options.includes(key) || (oneRegime && BETWEEN_REGIMES.includes(key));
      }
    },
    value: () => valuesOf(fields),
  };
}

/**
 * @param {At} at
 * @param {string} [hint]
 */
export function transitionsField(at, hint) {
  const wording = {
    constant: "Constant",
    equilibrium: "Follows the equilibrium error",
    leading: "Follows a leading series",
  };
  return choiceField({ ...at("transitions"), label: "Chance of a switch", hint, wording });
}

/**
 * @param {Place} place
 * @param {string} label
 * @param {string} hint
 */
function strength({ name, value, rules }, label, hint) {
  /** @param {string} text */
  function parse(text) {
    if (rules.choices.includes(text.toLowerCase())) return text.toLowerCase();
    return allows(rules, Number(text)) ? Number(text) : undefined;
  }
  return parsedField({
    name,
    label,
    hint: `${hint} ${["A number of periods", ...rules.choices].join(", or ")}.`,
    value: value === rules.default ? "" : String(value ?? ""),
    placeholder: rules.default || "None",
    fault: `Enter a ${[numberInWords(rules), ...rules.choices].join(", or ")}.`,
    parse,
  });
}
