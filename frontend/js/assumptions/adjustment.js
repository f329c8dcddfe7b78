/** One adjustment: a policy costing or a piece of judgement. */

import { currentSession } from "../access/session.js";
import { choiceField, fieldGrid, periodField, selectField, textField, valuesOf } from "../forms/fields.js";
import { faultOf, parseNumber } from "./cells.js";

/** @import { Baseline } from "./baseline.js" */

/**
 * @param {import("../schema.js").Place} place
 * @param {Baseline} baseline
 * @param {string} currency
 * @returns {import("../forms/entry-list.js").Entry}
 */
export function adjustmentEntry({ at, value: adjustment }, { unit, firstOpen }, currency) {
  const name = textField({ ...at("name"), label: "Adjustment name", wide: true, required: true });
  const kind = choiceField({ ...at("kind"), label: "Kind", wording: { policy: "Policy costing" } });
  const measure = selectField({
    name: "adjustments.measure",
    label: "Given as",
    value: adjustment.percent == null ? "amount" : "percent",
    choices: [
      ["amount", currency ? `Amount (${currency})` : "Amount"],
      ["percent", "% of the forecast"],
    ],
  });
  const size = textField({
    name: "adjustments.size",
    label: "Size",
    value: String(adjustment.percent ?? adjustment.amount ?? ""),
  });
  const start = periodField({ ...at("start"), label: "From", value: adjustment.start ?? firstOpen });
  const end = periodField({ ...at("end"), label: "To", hint: "Blank if it continues." });
  const author = textField({
    ...at("author"),
    label: "Author",
    placeholder: currentSession()?.name ?? "",
  });
  const reason = textField({ ...at("reason"), label: "Reason", wide: true });
  for (const { input } of [size, start]) input.required = true;

  function explain() {
    const percent = measure.value() === "percent";
    const spread = end.value() ? `The total, in equal parts by ${unit}.` : "In each full year.";
    size.help.textContent = `${percent ? `In each ${unit}.` : spread} Negative for a cost.`;
    size.input.setCustomValidity(faultOf(size.input.value, percent));
  }

  for (const { input } of [measure, size, end]) input.addEventListener("input", explain);
  explain();
  return {
    title: "Adjustment",
    content: fieldGrid(name, kind, measure, size, start, end, author, reason),
    value: () => ({
      ...valuesOf({ name, kind, start, end, author, reason }),
      [String(measure.value())]: parseNumber(size.input.value),
    }),
  };
}
