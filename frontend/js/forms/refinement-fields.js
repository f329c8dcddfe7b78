/** A model's options beyond the paper's: priors, fat tails, moving transitions, own betas and wider fans. */

import { fieldGrid, folded, parsedField, selectField } from "./fields.js";

/** @import { Choices } from "./fields.js" */

const STRENGTH = "A number of periods, or auto.";

/**
 * @param {Record<string, any>} model
 * @param {string} prefix Of the inputs' names.
 * @param {string} summary
 */
export function refinementFields(model, prefix, summary) {
  /** @type {(key: string, label: string, hint: string) => ReturnType<typeof parsedField<number | string>>} */
  const strength = (key, label, hint) => {
    const value = model[key] ? String(model[key]) : "";
    const made = parsedField({ name: prefix + key, label, hint: `${hint} ${STRENGTH}`, value, parse });
    made.input.placeholder = "None";
    return made;
  };
  /** @type {(key: string, label: string, hint: string, choices: Choices) => ReturnType<typeof selectField>} */
  const choice = (key, label, hint, choices) => {
    // The first choice is the server's default, and is left out of the request.
    const value = choices.some(([one]) => one === String(model[key])) ? String(model[key]) : "";
    return selectField({ name: prefix + key, label, hint, choices, value });
  };
  const fields = {
    shrinkage: strength("shrinkage", "Shrinkage of regimes", "Pulls each toward the one-regime model."),
    lag_shrinkage: strength("lag_shrinkage", "Shrinkage of long lags", "Pulls later lags toward zero."),
    persistence: strength("persistence", "Prior on persistence", "Favours spells of ten periods."),
    errors: choice("errors", "Shocks", "Fat tails keep one wild period from passing for a regime.", [
      ["", "Gaussian"],
      ["student", "Student's t"],
    ]),
    transitions: choice(
      "transitions",
      "Chance of a switch",
      "Add any leading series under its own heading.",
      [
        ["", "Constant"],
        ["equilibrium", "Follows the equilibrium error"],
        ["leading", "Follows a leading series"],
      ],
    ),
    switching_beta: choice(
      "switching_beta",
      "Cointegrating vector",
      "One for each regime needs a long sample.",
      [
        ["", "Common to the regimes"],
        ["true", "One for each regime"],
      ],
    ),
    parameter_uncertainty: choice(
      "parameter_uncertainty",
      "Error in the estimates",
      "Widens the fans by the bootstrap. Slower in a backtest.",
      [
        ["", "Left out of the fans"],
        ["true", "Included in the fans"],
      ],
    ),
  };
  const all = Object.values(fields);
  const fold = folded(summary, fieldGrid(...all));
  fold.open = all.some((field) => field.value() !== undefined);
  return {
    element: fold,
    fields: all,
    /**
     * Disables what the family cannot use.
     * @param {string} family Blank for the default.
     * @param {boolean} [oneRegime]
     */
    follow(family, oneRegime = false) {
      const regression = isRegression(family);
      const switches = !oneRegime && family.startsWith("MS");
      for (const { input } of all) input.disabled = !regression;
      for (const { input } of [fields.shrinkage, fields.persistence, fields.transitions]) {
        input.disabled = !switches;
      }
      fields.switching_beta.input.disabled = !switches || !family.endsWith("VECM");
    },
    value: () =>
      Object.fromEntries(
        Object.entries(fields).map(([key, field]) => [key, field.value() === "true" ? true : field.value()]),
      ),
  };
}

/** @param {string} text */
function parse(text) {
  if (text.toLowerCase() === "auto") return "auto";
  return Number(text) >= 0 && Number(text) <= 100_000 ? Number(text) : undefined;
}

/** @param {string} family */
export function isRegression(family) {
  return /(VECM|AR)$/.test(family);
}
