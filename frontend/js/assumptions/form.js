/** The form for a forecast's scenarios, adjustments and official figures, and the links that lead to it. */

import { el } from "../dom.js";
import { formatNumber } from "../format.js";
import { entryList } from "../forms/entry-list.js";
import { formPart } from "../forms/fields.js";
import { requestOf } from "../schema.js";
import { adjustmentEntry } from "./adjustment.js";
import { baselineOf } from "./baseline.js";
import { faultOf, numberOrBlank } from "./cells.js";
import { grid } from "./grid.js";
import { scenarioEntry } from "./scenario.js";

/** @import { Baseline, Json } from "./baseline.js" */
/** @import { Entry } from "../forms/entry-list.js" */
/** @import { Place } from "../schema.js" */

const PARTS = { scenarios: "Scenarios", adjustments: "Adjustments", budget: "Budget figure" };

/** @param {string} path A forecast's or an outlook's. */
export function assumptionLinks(path) {
  const links = Object.entries(PARTS).map(([part, label]) =>
    el("a", { class: "button", href: `#${path}/assumptions?part=${part}` }, `Set ${label.toLowerCase()}`),
  );
  return el("nav", { class: "actions assumption-links", "aria-label": "Assumptions" }, links);
}

/**
 * @param {Json} request
 * @param {Json} result The forecast that serves as the baseline.
 * @param {string} currency
 */
export function assumptionsForm(request, result, currency) {
  const baseline = baselineOf(result);
  const { at } = requestOf("forecast", request);
  const editors = {
    scenarios: listEditor(at("scenarios"), "Add a scenario", (one) => scenarioEntry(one, baseline)),
    adjustments: listEditor(at("adjustments"), "Add an adjustment", (one) =>
      adjustmentEntry(one, baseline, currency),
    ),
    budget: budgetEditor(request.budget ?? {}, baseline, currency),
  };
  const hints = {
    scenarios:
      "Type, or paste a block from Excel. Grey figures are the baseline, and blank cells are left to the model." +
      (baseline.unit === "year"
        ? ""
        : ` Both grids apply, and a year fills in around any ${baseline.unit}s that you state.`),
    adjustments: `Policy costings and judgement, shown apart from the model's number. A ${baseline.unit} already collected gets none.`,
    budget:
      "The official total for a year gives the chance of falling short. Grey figures are the model's forecast.",
  };
  const keys = /** @type {(keyof typeof PARTS)[]} */ (Object.keys(PARTS));
  const content = keys.map((key) => formPart(PARTS[key], hints[key], editors[key].content));
  return {
    content,
    value: () => Object.fromEntries(keys.map((key) => [key, editors[key].value()])),
    /** @param {string | null} part */
    reveal(part) {
      const shown = content[Object.keys(PARTS).indexOf(part ?? "")];
      shown?.scrollIntoView();
      shown?.querySelector(/** @type {"input"} */ ("input, button"))?.focus({ preventScroll: true });
    },
  };
}

/**
 * @param {Place} items
 * @param {string} label
 * @param {(item: Place) => Entry} entry
 */
function listEditor(items, label, entry) {
  const list = entryList(items, entry);
  const add = el("button", { type: "button", class: "button", onclick: () => list.add() }, label);
  return { content: [list.element, el("div", {}, add)], value: list.value };
}

/**
 * @param {Record<string, number>} budget
 * @param {Baseline} baseline
 * @param {string} currency
 */
function budgetEditor(budget, { years }, currency) {
  const later = Object.keys(budget).filter((label) => label > years[years.length - 1].label);
  const rows = [...years, ...later.map((label) => ({ label, central: null }))].map(({ label, central }) => {
    const input = el("input", {
      type: "text",
      inputmode: "decimal",
      value: budget[label],
      placeholder: central !== null && formatNumber(central),
      "aria-label": `Official figure, ${label}`,
    });
    input.addEventListener("input", () => input.setCustomValidity(faultOf(input.value, false)));
    return { label, inputs: [input] };
  });
  return {
    content: grid(
      "Official figures",
      ["Fiscal year", `Official figure${currency && ` (${currency})`}`],
      rows,
    ),
    value: () => Object.fromEntries(rows.map(({ label, inputs }) => [label, numberOrBlank(inputs[0].value)])),
  };
}
