/** A request's `model` object. */

import { integerField, selectField } from "./fields.js";

/** @import { Choices } from "./fields.js" */

/** @type {Choices} */
const FAMILIES = [
  ["", "Default: MS-VECM, or MS-dAR for one series"],
  ["MS-VECM", "MS-VECM: switching error correction"],
  ["MSAI-VECM", "MSAI-VECM: as MS-VECM, with common lags"],
  ["VECM", "VECM: linear error correction"],
  ["MS-VAR", "MS-VAR: switching, in levels"],
  ["VAR", "VAR: linear, in levels"],
  ["MS-dVAR", "MS-dVAR: switching, in differences"],
  ["dVAR", "dVAR: linear, in differences"],
  ["MS-dAR", "MS-dAR: switching, target alone"],
  ["dAR", "dAR: linear, target alone"],
];

/** @type {Choices} */
const DETERMINISTIC_TERMS = [
  ["unrestricted_constant", "Constant"],
  ["restricted_constant", "Constant in the long-run relation only"],
  ["restricted_trend", "Constant, and a trend in the long-run relation"],
  ["unrestricted_trend", "Constant and trend"],
  ["none", "None"],
];

/**
 * @param {Record<string, any>} [model]
 * @param {string} [path] Where the object sits in its request.
 */
export function modelFields(model = {}, path = "model") {
  const family = selectField({
    name: `${path}.family`,
    label: "Family",
    choices: FAMILIES,
    value: model.family,
    wide: true,
  });
  const lags = integerField({
    name: `${path}.lags`,
    label: "Lags",
    value: model.lags,
    min: 0,
    max: 24,
    placeholder: "Default",
  });
  const regimes = integerField({
    name: `${path}.regimes`,
    label: "Regimes",
    value: switches(model.family) ? model.regimes : null,
    min: 1,
    max: 4,
    placeholder: "2",
  });
  const rank = integerField({
    name: `${path}.rank`,
    label: "Long-run relations",
    hint: "The cointegrating rank.",
    value: model.rank,
    min: 0,
    max: 10,
    placeholder: "Default",
  });
  const deterministic = selectField({
    name: `${path}.deterministic`,
    label: "Deterministic terms",
    choices: DETERMINISTIC_TERMS,
    value: model.deterministic,
    wide: true,
  });
  /** Options that only the API can set are kept for as long as they describe the same model. */
  let inherited = model;

  function disableUnused() {
    const chosen = family.input.value;
    regimes.input.disabled = !switches(chosen);
    rank.input.disabled = chosen !== "" && !chosen.endsWith("VECM");
  }

  family.input.addEventListener("change", disableUnused);
  disableUnused();
  return {
    fields: [family, lags, regimes, deterministic, rank],
    /**
     * Follows a change of series: a fixed beta no longer fits them, and a family for one does not suit several.
     * @param {number} count
     * @param {number} earlierCount
     */
    follow(count, earlierCount) {
      inherited = { ...inherited, beta: undefined };
      if (Math.min(count, 2) === Math.min(earlierCount, 2)) return;
      family.forget();
      disableUnused();
    },
    value: () => ({
      ...(family.value() === model.family ? inherited : {}),
      family: family.value(),
      lags: lags.value(),
      regimes: regimes.value(),
      rank: rank.value(),
      deterministic: deterministic.value(),
    }),
  };
}

/** @param {string | null} [family] The default family switches. */
function switches(family) {
  return !family || family.startsWith("MS");
}
