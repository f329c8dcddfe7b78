/** One adjustment: a policy costing or a piece of judgement. */

import { currentSession } from "../access/session.js";
import { fieldGrid, periodField, selectField, textField } from "../forms/fields.js";
import { faultOf, parseNumber } from "./cells.js";

/** @import { Baseline, Json } from "./baseline.js" */

/**
 * @param {Json} adjustment
 * @param {Baseline} baseline
 * @param {string} currency
 * @returns {import("../forms/entry-list.js").Entry}
 */
export function adjustmentEntry(adjustment, { unit, firstOpen }, currency) {
  /** @param {string} key */
  const named = (key) => ({ name: `adjustments.${key}`, value: adjustment[key] });
  const name = textField({ ...named("name"), label: "Adjustment name", wide: true });
  const kind = selectField({
    ...named("kind"),
    label: "Kind",
    choices: [
      ["policy", "Policy costing"],
      ["judgement", "Judgement"],
    ],
  });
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
  const start = periodField({ ...named("start"), label: "From", value: adjustment.start ?? firstOpen });
  const end = periodField({ ...named("end"), label: "To", hint: "Blank if it continues." });
  const author = textField({
    ...named("author"),
    label: "Author",
    placeholder: currentSession()?.name ?? "",
  });
  const reason = textField({ ...named("reason"), label: "Reason", wide: true });
  for (const { input } of [name, size, start]) input.required = true;
  name.input.maxLength = 80;
  author.input.maxLength = 80;
  reason.input.maxLength = 1000;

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
      ...Object.fromEntries(
        Object.entries({ name, kind, start, end, author, reason }).map(([key, field]) => [
          key,
          field.value(),
        ]),
      ),
      [String(measure.value())]: parseNumber(size.input.value),
    }),
  };
}
