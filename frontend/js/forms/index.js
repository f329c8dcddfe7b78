/** Every run kind's form, by kind. */

import { backtestForm } from "./backtest.js";
import { diagnosticsForm } from "./diagnostics.js";
import { equilibriumForm } from "./equilibrium.js";
import { equilibriumPowerForm } from "./equilibrium-power.js";
import { forecastForm } from "./forecast.js";
import { forecastErrorsForm } from "./forecast-errors.js";
import { indicatorForm } from "./indicator.js";
import { revisionForm } from "./revision.js";
import { unsmoothingForm } from "./unsmoothing.js";

/** @import { Series } from "../types.js" */

/**
 * What a form starts from: nothing, some series, or an earlier run.
 * @typedef {object} Draft
 * @property {Record<string, any>} request
 * @property {import("../schema.js").At} at The request's fields, each with its rules.
 * @property {Series[]} series The stored series that the request names.
 * @property {import("../types.js").Imported} [imported] An import that led here.
 */

/**
 * `build` gives the form's parts, and the request fields that they edit. Other fields of the draft are kept.
 * @typedef {object} Form
 * @property {string} title
 * @property {string} [heading] Of the form's page, where "New" and the title read badly.
 * @property {string} description
 * @property {string} submit
 * @property {object} [fresh] What it starts from where no run of its own kind is behind it.
 * @property {string[]} [inherits] The fields that it takes over from a run of another kind, besides the series.
 * @property {(request: Record<string, any>, kind: string) => object} [adapts] More fields, from such a run's request.
 * @property {{kind: string, label: string}[]} [related] Other kinds that a result's page offers for the same series.
 * @property {(draft: Draft) => {content: import("../dom.js").Child, request: () => object}} build
 */

/** @type {Map<string, Form>} */
export const FORMS = new Map([
  ["forecast", forecastForm],
  ["diagnostics", diagnosticsForm],
  ["backtest", backtestForm],
  ["equilibrium", equilibriumForm],
  ["equilibrium-power", equilibriumPowerForm],
  ["forecast-errors", forecastErrorsForm],
  ["indicator", indicatorForm],
  ["revision", revisionForm],
  ["unsmoothing", unsmoothingForm],
]);

/** @param {string} kind */
export function kindTitle(kind) {
  return FORMS.get(kind)?.title ?? kind;
}
