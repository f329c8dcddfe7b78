/** A request's `model` object. */

import { checkGroup, integerField, parsedField, selectField, textField } from "./fields.js";
import { isRegression, refinementFields } from "./refinement-fields.js";

/** @import { Choices } from "./fields.js" */

/** @type {Choices} */
const FAMILIES = [
  ["recommended", "Recommended: a weighted combination"],
  ["MS-VECM", "MS-VECM: switching error correction"],
  ["MSAI-VECM", "MSAI-VECM: as MS-VECM, with common lags"],
  ["VECM", "VECM: linear error correction"],
  ["MS-VAR", "MS-VAR: switching, in levels"],
  ["VAR", "VAR: linear, in levels"],
  ["MS-dVAR", "MS-dVAR: switching, in differences"],
  ["dVAR", "dVAR: linear, in differences"],
  ["MS-dAR", "MS-dAR: switching, target alone"],
  ["dAR", "dAR: linear, target alone"],
  ["flat", "Recent level held flat"],
  ["last-year", "Same period last year"],
];

/** @type {Choices} */
const DETERMINISTIC_TERMS = [
  ["unrestricted_constant", "Constant"],
  ["restricted_constant", "Constant in the long-run relation only"],
  ["restricted_trend", "Constant, and a trend in the long-run relation"],
  ["unrestricted_trend", "Constant and trend"],
  ["none", "None"],
];

/** @type {Choices} */
const BLOCKS = [
  ["intercept", "Intercept"],
  ["adjustment", "Adjustment"],
  ["lags", "Lags"],
  ["covariance", "Covariance"],
  ["exogenous", "Exogenous"],
];

/**
 * @param {Record<string, any>} [model]
 * @param {string} [path] Where the object sits in its request.
 */
export function modelFields(model = {}, path = "model") {
  /** @param {string} key */
  const named = (key) => ({ name: `${path}.${key}`, value: model[key] });
  const lags = lagFields(model, `${path}.`);
  const refinements = refinementFields(model, `${path}.`, "Priors, fat tails and other refinements");
  const fields = {
    family: selectField({
      ...named("family"),
      value: model.family ?? (hasOptions(model) ? "MS-VECM" : "recommended"),
      label: "Family",
      hint: "The recommended combination sets its own options.",
      choices: model.members ? [...FAMILIES, ["combination", "The same combination as before"]] : FAMILIES,
      wide: true,
    }),
    label: textField({ ...named("label"), label: "Name on the page" }),
    regimes: integerField({
      ...named("regimes"),
      value: switches(model.family) ? model.regimes : null,
      label: "Regimes",
      min: 1,
      max: 4,
      placeholder: "2",
    }),
    switching_mean: selectField({
      name: `${path}.switching_mean`,
      value: model.switching_mean ? "mean" : "",
      label: "After a switch, the mean",
      choices: [
        ["", "Moves gradually"],
        ["mean", "Jumps (Hamilton)"],
      ],
    }),
    switching: checkGroup({
      ...named("switching"),
      label: "What differs by regime",
      hint: "With none ticked, the usual blocks for the model.",
      choices: BLOCKS,
    }),
    deterministic: deterministicField(model, `${path}.`),
    rank: selectField({
      ...named("rank"),
      label: "Long-run relations",
      hint: "The cointegrating rank.",
      choices: [["trace", "By the trace test"], ...counts(10)],
    }),
    beta: parsedField({
      ...named("beta"),
      value: transposed(model.beta ?? [])
        .map((relation) => relation.join(" "))
        .join("; "),
      label: "Fixed relations",
      hint: "A weight for each series, target first, such as 1 -1 -1. Put ; between relations. Blank to estimate.",
      parse: parseBeta,
      wide: true,
    }),
  };
  const { family, label, regimes, switching_mean, switching, rank, beta } = fields;

  function disableUnused() {
    const chosen = family.input.value;
    for (const { input } of [regimes, switching_mean, switching]) input.disabled = !switches(chosen);
    beta.input.disabled = !chosen.endsWith("VECM");
    fields.deterministic.input.disabled = !isRegression(chosen);
    lags.follow(isRegression(chosen));
    rank.input.disabled = beta.input.disabled || beta.input.value.trim() !== "";
    refinements.follow(chosen, regimes.value() === 1);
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
    fields: [family, label, ...lags.fields, ...Object.values(fields).slice(2)],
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
    value() {
      const named = { family: family.value(), label: label.value() };
      if (named.family === "combination") return { ...named, members: model.members, weights: model.weights };
      if (!isRegression(family.input.value)) return named;
      return {
        ...Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.value()])),
        ...lags.value(),
        ...refinements.value(),
        switching_mean: Boolean(switching_mean.value()),
      };
    },
  };
}

/**
 * @param {Record<string, any>} source
 * @param {string} prefix
 */
export function lagFields(source, prefix) {
  const lags = selectField({
    name: `${prefix}lags`,
    label: "Lags",
    choices: [["sic", "Chosen by SIC"], ["aic", "Chosen by AIC"], ...counts(24)],
    value: source.lags,
  });
  const most = integerField({
    name: `${prefix}max_lags`,
    label: "Most lags to try",
    value: source.max_lags,
    min: 1,
    max: 24,
    placeholder: "Default",
  });
  const disableUnused = () => {
    most.input.disabled = lags.input.disabled || typeof lags.value() === "number";
  };
  lags.input.addEventListener("change", disableUnused);
  disableUnused();
  return {
    fields: [lags, most],
    /** @param {boolean} used */
    follow(used) {
      lags.input.disabled = !used;
      disableUnused();
    },
    value: () => ({ lags: lags.value(), max_lags: most.value() }),
  };
}

/**
 * @param {Record<string, any>} source
 * @param {string} prefix
 */
export function deterministicField(source, prefix) {
  return selectField({
    name: `${prefix}deterministic`,
    label: "Deterministic terms",
    choices: DETERMINISTIC_TERMS,
    value: source.deterministic,
    wide: true,
  });
}

/**
 * @param {number} most
 * @returns {Choices}
 */
function counts(most) {
  return Array.from({ length: most + 1 }, (_, count) => [count, String(count)]);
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

/**
 * A stored request spells out its defaults, which are not options.
 * @param {Record<string, any>} model
 */
function hasOptions({ label: _, lags, rank, ...rest }) {
  const usual = [null, false, 0, "unrestricted_constant", "gaussian", "constant"];
  return (lags ?? rank ?? null) !== null || Object.values(rest).some((value) => !usual.includes(value));
}

/** @param {string | null} [family] */
function switches(family) {
  return Boolean(family?.startsWith("MS"));
}
