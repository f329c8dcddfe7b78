/** A backtest's two lists: the models that race, and the episodes that are scored on their own. */

import { el } from "../dom.js";
import { fieldGrid, periodField, selectField, textField } from "./fields.js";
import { isRegression, refinementFields } from "./refinement-fields.js";

/** @import { Choices } from "./fields.js" */
/** @typedef {Record<string, any>} Json */
/** @typedef {{element: HTMLElement, input: HTMLElement}} Field */
/** @typedef {{fields: Field[], more?: {element: HTMLElement, fields: Field[]}, value: () => Json}} Row */

/** @type {Choices} */
const FAMILIES = [
  ["recommended", "Recommended combination"],
  ...["VECM", "VAR", "dVAR", "dAR", "MS-VECM", "MSAI-VECM", "MS-VAR", "MS-dVAR", "MS-dAR"].map(
    (family) => /** @type {[string, string]} */ ([family, family]),
  ),
  ["flat", "Recent level held flat"],
  ["last-year", "Same period last year"],
];

/** @type {Choices} */
const LAGS = [
  ["", "By cross-validation"],
  ["sic", "By SIC in each window"],
  ["aic", "By AIC in each window"],
  ...Array.from({ length: 25 }, (_, count) => /** @type {[number, string]} */ ([count, String(count)])),
];

/** What a list of one's own starts from. */
const STARTERS = [
  { family: "VECM", lags: 4 },
  { family: "recommended" },
  { family: "MS-VECM" },
  { family: "flat" },
];

/** @param {Json} request */
export function raceModels(request) {
  const own = request.models?.length > 0;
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
  const list = rowList("models", "Model", "Add a model", own ? request.models : STARTERS, modelRow);
  const show = () => {
    list.element.hidden = choice.value() !== "own";
  };
  choice.input.addEventListener("change", show);
  show();
  return { choice, list: list.element, value: () => (choice.value() === "own" ? list.value() : []) };
}

/** @param {Json} request */
export function raceEpisodes(request) {
  const list = rowList("episodes", "Episode", "Add an episode", request.episodes ?? [], episodeRow);
  return { element: list.element, value: () => (list.value().length > 0 ? list.value() : undefined) };
}

/**
 * @param {Json} model
 * @returns {Row}
 */
function modelRow(model) {
  const family = selectField({
    name: "family",
    label: "Family",
    choices: model.members ? [...FAMILIES, ["combination", "The same combination"]] : FAMILIES,
    value: model.family ?? "MS-VECM",
  });
  const lags = selectField({ name: "lags", label: "Lags", choices: LAGS, value: model.lags });
  const label = textField({ name: "label", label: "Name", value: model.label, placeholder: "Default" });
  const more = refinementFields(model, "", "Refinements");
  const initial = family.value();
  const disableUnused = () => {
    lags.input.disabled = !isRegression(family.input.value);
    more.follow(family.input.value, family.value() === initial && model.regimes === 1);
  };
  family.input.addEventListener("change", disableUnused);
  disableUnused();
  return {
    fields: [family, lags, label],
    more,
    // Options that only the API can set are kept for as long as they describe the same family.
    value: () => ({
      ...(family.value() === initial ? model : {}),
      ...more.value(),
      family: family.value(),
      lags: lags.value(),
      label: label.value(),
    }),
  };
}

/**
 * @param {Json} episode
 * @returns {Row}
 */
function episodeRow(episode) {
  const name = textField({ name: "name", label: "Name", value: episode.name });
  const start = periodField({ name: "start", label: "First origin", value: episode.start });
  const end = periodField({ name: "end", label: "Last origin", value: episode.end });
  start.input.required = true;
  end.input.required = true;
  return {
    fields: [name, start, end],
    value: () => ({ name: name.value(), start: start.value(), end: end.value() }),
  };
}

/**
 * Rows are numbered, and their inputs named by their place, so that a refusal can point at one.
 * @param {string} path
 * @param {string} title
 * @param {string} addLabel
 * @param {Json[]} initial
 * @param {(item: Json) => Row} makeRow
 */
function rowList(path, title, addLabel, initial, makeRow) {
  /** @type {{row: Row, legend: HTMLElement}[]} */
  const entries = [];
  const boxes = el("div", { class: "stack" });

  function renumber() {
    entries.forEach(({ row, legend }, index) => {
      legend.textContent = `${title} ${index + 1}`;
      for (const { input } of [...row.fields, ...(row.more?.fields ?? [])]) {
        input.setAttribute("name", `${path}.${index}.${input.getAttribute("name")?.split(".").at(-1)}`);
      }
    });
  }

  /** @param {Json} item */
  function add(item) {
    const entry = { row: makeRow(item), legend: el("legend") };
    const onclick = () => {
      entries.splice(entries.indexOf(entry), 1);
      box.remove();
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

  const onclick = () => add({}).fields[0].input.focus();
  const adder = el("button", { type: "button", class: "button", onclick }, addLabel);
  for (const item of initial) add(item);
  return {
    element: el("div", {}, el("div", { class: "stack" }, boxes, el("div", {}, adder))),
    value: () => entries.map(({ row }) => row.value()),
  };
}
