/** The choices that settle an ambiguous file, each named as the API names it. */

import { el } from "../dom.js";
import { MONTHS } from "../format.js";
import { fieldGrid, folded, selectField, textField } from "../forms/fields.js";

/** @type {Record<string, {label: string, choices?: import("../forms/fields.js").Choices}>} */
const OPTIONS = {
  date_order: {
    label: "Order of dates",
    choices: [
      ["dmy", "Day, month, year"],
      ["mdy", "Month, day, year"],
      ["ymd", "Year, month, day"],
    ],
  },
  decimal: {
    label: "Decimal mark",
    choices: [
      ["point", "Point: 1,234.5"],
      ["comma", "Comma: 1.234,5"],
    ],
  },
  fiscal_year_start: {
    label: "Fiscal years start in",
    choices: MONTHS.map((month, index) => [index + 1, month]),
  },
  fiscal_year_label: {
    label: "Fiscal year 2024",
    choices: [
      ["end", "Ends in 2024"],
      ["start", "Starts in 2024"],
    ],
  },
  duplicates: {
    label: "Two values for one period",
    choices: [
      ["first", "Keep the first"],
      ["last", "Keep the last"],
      ["sum", "Add them up"],
    ],
  },
  aggregate: {
    label: "Days or weeks to months",
    choices: [
      ["mean", "Average"],
      ["sum", "Add up"],
      ["last", "Take the last"],
    ],
  },
  sheet: { label: "Only this sheet" },
  encoding: { label: "Text encoding" },
};

/** @param {string | null | undefined} field */
export function isReadOption(field) {
  return Object.hasOwn(OPTIONS, field ?? "");
}

/** @param {() => unknown} onchange */
export function readOptions(onchange) {
  const fields = Object.entries(OPTIONS).map(([name, { label, choices }]) =>
    choices
      ? selectField({ name, label, choices: [["", "Automatic"], ...choices] })
      : textField({ name, label, placeholder: "Automatic" }),
  );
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
