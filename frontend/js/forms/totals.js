/** How revenue is added up and labelled. */

import { MONTHS } from "../format.js";
import { choiceField, textField } from "./fields.js";

/** @import { At } from "../schema.js" */

const LAST_USED = "dutycast.fiscal_year_start";
export const MONTH_WORDING = Object.fromEntries(MONTHS.map((month, index) => [index + 1, month]));

/**
 * Has no default, since totals for the wrong years would look right. It starts from the last month used.
 * @param {At} at
 */
export function fiscalYearField(at) {
  const field = choiceField({
    ...at("fiscal_year_start"),
    label: "Fiscal year starts in",
    wording: MONTH_WORDING,
    blank: "Choose a month",
    value: at("fiscal_year_start").value ?? lastUsed(),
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
    /**
     * Annual data already come in the government's years.
     * @param {import("../types.js").Series[]} series
     */
    follow(series) {
      const annual = series[0]?.frequency === "annual";
      field.element.hidden = field.input.disabled = annual;
      if (!annual) return;
      // An annual run's January is the server's doing, and must not pass to a monthly target.
      field.input.value = String(lastUsed() ?? "");
      describe();
    },
    value() {
      if (!field.input.disabled) remember(field.input.value);
      return field.value();
    },
  };
}

/** @param {At} at */
export function currencyField(at) {
  const hint = "A label such as £ million. Blank for the target's own unit.";
  return textField({ ...at("currency"), label: "Unit of amounts", hint });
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
