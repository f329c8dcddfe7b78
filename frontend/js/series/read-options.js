/** The choices that settle an ambiguous file, each named as the API names it. */

import { el } from "../dom.js";
import { choiceField, fieldGrid, folded, textField } from "../forms/fields.js";
import { MONTH_WORDING } from "../forms/totals.js";
import { bodyOf } from "../schema.js";

/** @type {Record<string, [label: string, wording?: import("../forms/fields.js").Wording]>} */
const OPTIONS = {
  date_order: [
    "Order of dates",
    { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" },
  ],
  decimal: ["Decimal mark", { point: "Point: 1,234.5", comma: "Comma: 1.234,5" }],
  fiscal_year_start: ["Fiscal years start in", MONTH_WORDING],
  fiscal_year_label: ["Fiscal year 2024", { end: "Ends in 2024", start: "Starts in 2024" }],
  duplicates: [
    "Two values for one period",
    { first: "Keep the first", last: "Keep the last", sum: "Add them up" },
  ],
  aggregate: ["Days or weeks to months", { mean: "Average", sum: "Add up", last: "Take the last" }],
  sheet: ["Only this sheet"],
  encoding: ["Text encoding"],
};

/** @param {string | null | undefined} field */
export function isReadOption(field) {
  return Object.hasOwn(OPTIONS, field ?? "");
}

/**
 * A reader's refusal names the bare option, wherever it sits in the request.
 * @param {import("../schema.js").At} at
 */
export function readingFields(at) {
  return Object.entries(OPTIONS).map(([name, [label, wording]]) =>
    wording
      ? choiceField({ ...at(name), name, label, wording, blank: "Automatic" })
      : textField({ ...at(name), name, label, placeholder: "Automatic" }),
  );
}

/** @param {() => unknown} onchange */
export function readOptions(onchange) {
  const fields = readingFields(bodyOf("POST /imports").at);
  const asked = fieldGrid();
  const others = fieldGrid(...fields);
  return {
    element: el(
      "div",
      { class: "stack read-options", onchange },
      asked,
      folded("How to read the file", others),
    ),
    /** @returns {[string, string][]} */
    values: () => fields.flatMap(({ input }) => (input.value ? [[input.name, input.value]] : [])),
    /**
     * Brings an option out of the fold.
     * @param {string} name
     */
    ask(name) {
      const field = fields.find(({ input }) => input.name === name);
      if (!field) return;
      asked.append(field.element);
      field.input.focus();
    },
  };
}
