/** A request's `model` object. */

import { familyField } from "./family-field.js";
import {
  checkGroup,
  choiceField,
  choicesOf,
  numberField,
  parsedField,
  textField,
  valuesOf,
} from "./fields.js";
import { refinementFields } from "./refinement-fields.js";

/** @import { At, Place } from "../schema.js" */

export const CRITERIA = { sic: "Chosen by SIC", aic: "Chosen by AIC" };

const DETERMINISTIC_TERMS = {
  unrestricted_constant: "Constant",
  restricted_constant: "Constant in the long-run relation only",
  restricted_trend: "Constant, and a trend in the long-run relation",
  unrestricted_trend: "Constant and trend",
  none: "None",
};

/**
 * @param {Place} model
 * @param {string} [needed] An option that every family on offer must take.
 */
export function modelFields(model, needed) {
  const { at } = model;
  const family = familyField(model, needed);
  const label = textField({ ...at("label"), label: "Name on the page" });
  const lags = lagFields(at);
  const refinements = refinementFields(at, "Priors, fat tails and other refinements");
  const fields = {
    regimes: numberField({
      ...at("regimes"),
      // A linear model's single regime must not carry over to a switching family.
      value: family.options().includes("regimes") ? at("regimes").value : null,
      label: "Regimes",
      hint: at("regimes").rules.description,
      placeholder: "Default",
    }),
    switching_mean: choiceField({
      ...at("switching_mean"),
      label: "After a switch, the mean",
      wording: { false: "Moves gradually", true: "Jumps (Hamilton)" },
    }),
    switching: checkGroup({
      ...at("switching"),
      label: "What differs by regime",
      hint: "With none ticked, the usual blocks for the model.",
      choices: choicesOf(at("switching").item()),
    }),
    deterministic: deterministicField(at),
    rank: choiceField({
      ...at("rank"),
      label: "Long-run relations",
      hint: "The cointegrating rank.",
      wording: { trace: "By the trace test" },
    }),
    beta: parsedField({
      ...at("beta"),
      value: transposed(at("beta").value ?? [])
        .map((relation) => relation.join(" "))
        .join("; "),
      label: "Fixed relations",
      hint: "A weight for each series, target first, such as 1 -1 -1. Put ; between relations. Blank to estimate.",
      parse: parseBeta,
      wide: true,
    }),
  };
  const { regimes, switching_mean, switching, rank, beta } = fields;

  function disableUnused() {
    const options = family.options();
    family.help.textContent = options.length > 0 ? "" : "This family has no options to set.";
    for (const [key, { input }] of Object.entries(fields)) input.disabled = !options.includes(key);
    rank.input.disabled ||= !beta.input.disabled && beta.input.value.trim() !== "";
    lags.follow(options);
    refinements.follow(options, regimes.value() === 1);
  }

  // An earlier run's blocks are stored filled in, and would quietly override the new model's own.
  for (const { input } of [family, switching_mean]) input.addEventListener("change", switching.forget);
  family.input.addEventListener("change", () => {
    label.forget();
    disableUnused();
  });
  for (const { input } of [beta, regimes]) input.addEventListener("input", disableUnused);
  disableUnused();
  return {
    fields: [family, label, ...lags.fields, ...Object.values(fields)],
    refinements: refinements.element,
    /**
     * Follows a change of series: a fixed beta no longer fits them, and a family for one does not suit several.
     * @param {number} count
     * @param {number} earlierCount
     */
    follow(count, earlierCount) {
      beta.forget();
      if (Math.min(count, 2) !== Math.min(earlierCount, 2)) {
        family.forget();
        switching.forget();
      }
      disableUnused();
    },
    value: () => ({
      ...family.inherited(),
      ...valuesOf({ family, label, ...fields }),
      ...lags.value(),
      ...refinements.value(),
    }),
  };
}

/** @param {At} at */
export function lagFields(at) {
  const lags = choiceField({ ...at("lags"), label: "Lags", wording: CRITERIA });
  const max_lags = numberField({ ...at("max_lags"), label: "Most lags to try", placeholder: "Default" });
  let options = ["lags", "max_lags"];

  function follow(taken = options) {
    options = taken;
    lags.input.disabled = !options.includes("lags");
    max_lags.input.disabled = !options.includes("max_lags") || typeof lags.value() === "number";
  }

  lags.input.addEventListener("change", () => follow());
  follow();
  return { fields: [lags, max_lags], follow, value: () => valuesOf({ lags, max_lags }) };
}

/** @param {At} at */
export function deterministicField(at) {
  return choiceField({
    ...at("deterministic"),
    label: "Deterministic terms",
    wording: DETERMINISTIC_TERMS,
    wide: true,
  });
}

/** @param {number[][]} rows */
function transposed(rows) {
  return (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
}

/** @param {string} text */
function parseBeta(text) {
  const relations = text.split(";").map((part) => (part.match(/[^\s,]+/g) ?? []).map(Number));
  const width = relations[0].length;
  const sound = width > 0 && relations.every((row) => row.length === width && row.every(Number.isFinite));
  return sound ? transposed(relations) : undefined;
}
