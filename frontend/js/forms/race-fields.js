/** A backtest's two lists: the models that race, and the episodes that are scored on their own. */

import { el } from "../dom.js";
import { hasRoom } from "./entry-list.js";
import { familyField } from "./family-field.js";
import { choiceField, fieldGrid, periodField, selectField, textField, valuesOf } from "./fields.js";
import { refinementFields } from "./refinement-fields.js";

/** @import { Place } from "../schema.js" */
/** @typedef {Record<string, any>} Json */
/** @typedef {{element: HTMLElement, input: HTMLElement}} Field */
/** @typedef {{fields: Field[], more?: {element: HTMLElement, fields: Field[]}, value: () => Json}} Row */

const CRITERIA = { sic: "By SIC in each window", aic: "By AIC in each window" };

/** @param {Place} models */
export function raceModels(models) {
  const own = models.value?.length > 0;
  const choice = selectField({
    name: "models",
    label: "Models that race",
    hint: "Paz and Dark's paper races nine families with lags by cross-validation, VECM(4) and two plain rules.",
    choices: [
      ["paper", "The paper's whole race"],
      ["own", "My own list"],
    ],
    value: own ? "own" : "paper",
    wide: true,
  });
  const value = own ? models.value : (models.rules.examples?.[0] ?? [{}]);
  const list = rowList(models.holding(value), "Model", "Add a model", modelRow);
  const show = () => {
    list.element.hidden = choice.value() !== "own";
  };
  choice.input.addEventListener("change", show);
  show();
  return { choice, list: list.element, value: () => (choice.value() === "own" ? list.value() : []) };
}

/** @param {Place} episodes */
export function raceEpisodes(episodes) {
  const list = rowList(episodes, "Episode", "Add an episode", episodeRow);
  return { element: list.element, value: () => (list.value().length > 0 ? list.value() : undefined) };
}

/**
 * @param {Place} model
 * @returns {Row}
 */
function modelRow(model) {
  const family = familyField(model);
  const lags = choiceField({
    ...model.at("lags"),
    label: "Lags",
    blank: "By cross-validation",
    wording: CRITERIA,
  });
  const label = textField({ ...model.at("label"), label: "Name", placeholder: "Default" });
  const more = refinementFields(model.at, "Refinements");
  const disableUnused = () => {
    lags.input.disabled = !family.options().includes("lags");
    more.follow(family.options(), family.inherited().regimes === 1);
  };
  family.input.addEventListener("change", disableUnused);
  disableUnused();
  return {
    fields: [family, lags, label],
    more,
    value: () => ({ ...family.inherited(), ...more.value(), ...valuesOf({ family, lags, label }) }),
  };
}

/**
 * @param {Place} episode
 * @returns {Row}
 */
function episodeRow({ at }) {
  const fields = {
    name: textField({ ...at("name"), label: "Name" }),
    start: periodField({ ...at("start"), label: "First origin" }),
    end: periodField({ ...at("end"), label: "Last origin" }),
  };
  return { fields: Object.values(fields), value: () => valuesOf(fields) };
}

/**
 * Rows are numbered, and their inputs named by their place, so that a refusal can point at one.
 * @param {Place} list
 * @param {string} title
 * @param {string} addLabel
 * @param {(item: Place) => Row} makeRow
 */
function rowList(list, title, addLabel, makeRow) {
  /** @type {{row: Row, legend: HTMLElement}[]} */
  const entries = [];
  const boxes = el("div", { class: "stack" });

  function renumber() {
    entries.forEach(({ row, legend }, index) => {
      legend.textContent = `${title} ${index + 1}`;
      for (const { input } of [...row.fields, ...(row.more?.fields ?? [])]) {
        input.setAttribute("name", `${list.name}.${index}.${input.getAttribute("name")?.split(".").at(-1)}`);
      }
    });
  }

  /** @param {Json} item */
  function add(item) {
    const entry = { row: makeRow(list.item(item)), legend: el("legend") };
    const onclick = () => {
      entries.splice(entries.indexOf(entry), 1);
      box.remove();
      hasRoom(list, entries.length, boxes);
      renumber();
      adder.focus();
    };
    const remove = el("button", { type: "button", class: "link", onclick }, "Remove");
    const content = el("div", { class: "stack" }, fieldGrid(...entry.row.fields), entry.row.more?.element);
    const box = el("fieldset", { class: "entry" }, entry.legend, content, remove);
    entries.push(entry);
    boxes.append(box);
    renumber();
    return entry.row;
  }

  const onclick = () => hasRoom(list, entries.length, boxes) && add({}).fields[0].input.focus();
  const adder = el("button", { type: "button", class: "button", onclick }, addLabel);
  for (const item of list.value ?? []) add(item);
  return {
    element: el("div", {}, el("div", { class: "stack" }, boxes, el("div", {}, adder))),
    value: () => entries.map(({ row }) => row.value()),
  };
}
