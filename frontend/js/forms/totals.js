/** How revenue is added up and labelled. */

import { MONTHS } from "../format.js";
import { selectField, textField } from "./fields.js";

const JULY = 7;

/** @param {Record<string, any>} request */
export function fiscalYearField(request) {
  return selectField({
    name: "fiscal_year_start",
    label: "Fiscal year starts in",
    choices: MONTHS.map((month, index) => [index + 1, month]),
    value: request.fiscal_year_start ?? JULY,
  });
}

/** @param {Record<string, any>} request */
export function currencyField(request) {
  return textField({
    name: "currency",
    value: request.currency,
    label: "Unit of amounts",
    hint: "A label such as £ million. Blank for the target's own unit.",
  });
}
