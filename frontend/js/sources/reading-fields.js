/** The choices that settle an ambiguous file, kept for every refresh. */

import { MONTHS } from "../format.js";
import { fieldGrid, selectField, textField } from "../forms/fields.js";

/** @type {[name: string, label: string, choices?: Record<string, string>][]} */
const OPTIONS = [
  ["date_order", "Dates", { dmy: "Day first", mdy: "Month first", ymd: "Year first" }],
  ["decimal", "Decimal mark", { point: "Point", comma: "Comma" }],
  [
    "aggregate",
    "Daily values become",
    { mean: "The month's mean", sum: "The month's sum", last: "The month's last" },
  ],
  [
    "duplicates",
    "Two values for a period",
    { first: "Keep the first", last: "Keep the last", sum: "Add them" },
  ],
  [
    "fiscal_year_start",
    "Fiscal years start in",
    Object.fromEntries(MONTHS.map((month, at) => [at + 1, month])),
  ],
  ["fiscal_year_label", "Fiscal year 2024", { start: "Starts in 2024", end: "Ends in 2024" }],
  ["sheet", "Only the sheet"],
  ["encoding", "Text encoding"],
];

/** @param {Record<string, string | number | null>} options */
export function readingFields(options) {
  const fields = OPTIONS.map(([name, label, choices]) => {
    const common = { name, label, value: String(options[name] ?? "") };
    if (!choices) return textField(common);
    return selectField({ ...common, choices: [["", "From the file"], ...Object.entries(choices)] });
  });
  return {
    element: fieldGrid(...fields),
    value: () => Object.fromEntries(fields.map((field) => [field.input.name, field.value()])),
  };
}
