/** How revenue is added up and labelled. */

import { MONTHS } from "../format.js";
import { selectField, textField } from "./fields.js";

const LAST_USED = "dutycast.fiscal_year_start";

/**
 * Has no default, since totals for the wrong years would look right. It starts from the last month used.
 * @param {Record<string, any>} request
 */
export function fiscalYearField(request) {
  const field = selectField({
    name: "fiscal_year_start",
    label: "Fiscal year starts in",
    choices: [["", "Choose a month"], ...MONTHS.map(monthChoice)],
    value: request.fiscal_year_start ?? lastUsed(),
  });
  const describe = () => {
    const month = Number(field.input.value);
    field.help.textContent = month
      ? `Each total runs from ${MONTHS[month - 1]} to ${MONTHS.at(month - 2)}.`
      : "July in Australia, April in the UK.";
  };
  field.input.required = true;
  field.input.addEventListener("change", describe);
  describe();
  return {
    ...field,
    value() {
      remember(field.input.value);
      return field.value();
    },
  };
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

/**
 * @param {string} month
 * @param {number} index
 * @returns {[number, string]}
 */
function monthChoice(month, index) {
  return [index + 1, month];
}

function lastUsed() {
  try {
    return Number(localStorage.getItem(LAST_USED)) || undefined;
  } catch {
    return undefined;
  }
}

/** @param {string} month */
function remember(month) {
  try {
    localStorage.setItem(LAST_USED, month);
  } catch {
    // A browser that refuses storage asks for the month each time.
  }
}
