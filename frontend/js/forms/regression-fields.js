/** A request's dated events, exogenous series and leading series, each a list of entries to add and remove. */

import { el } from "../dom.js";
import { entryList } from "./entry-list.js";
import {
  checkGroup,
  fieldGrid,
  folded,
  integerField,
  numberField,
  parsedField,
  periodField,
  selectField,
  textField,
} from "./fields.js";
import { seriesSearch } from "./series-search.js";

/** @import { Choices } from "./fields.js" */
/** @typedef {Record<string, any>} Json */
/** @import { Entry } from "./entry-list.js" */

/** @type {Choices} */
const EVENT_KINDS = [
  ["pulse", "Pulse: one period"],
  ["step", "Step: lasting"],
  ["brought_forward", "Brought forward"],
];

/** @param {Json} request */
export function regressionFields(request) {
  /** @type {string[]} */
  let names = (request.series ?? []).map((/** @type {Json} */ { name }) => name);
  const events = entryList((request.events ?? []).map((/** @type {Json} */ one) => eventEntry(one, names)));
  const exogenous = entryList((request.exogenous ?? []).map(exogenousEntry), () => search.refresh());
  const search = seriesSearch({
    label: "Add an exogenous series",
    name: "exogenous",
    taken: () => [...names, ...exogenous.value().map(({ name }) => name)],
    onPick: ({ name }) => exogenous.add(exogenousEntry({ name })),
  });
  const leading = entryList((request.leading ?? []).map(leadingEntry), () => leadingSearch.refresh());
  const leadingSearch = seriesSearch({
    label: "Add a leading series",
    name: "leading",
    taken: () => leading.value().map(({ name }) => name),
    onPick: ({ name }) => leading.add(leadingEntry({ name })),
  });
  const onclick = () => events.add(eventEntry({}, names));
  const adder = el(
    "div",
    {},
    el("button", { type: "button", class: "button", name: "events", onclick }, "Add an event"),
  );
  const eventFold = fold(
    "Policy events",
    "A tax change or other known one-off. Its effect is taken out before estimation and put back on the forecast.",
    events.element,
    adder,
  );
  const exogenousFold = fold(
    "Exogenous series",
    "A series that enters every equation but is not forecast, such as an interest rate.",
    exogenous.element,
    search.element,
  );
  const leadingFold = fold(
    "Leading series",
    "A series that moves the chance of a switch a period later, in a model whose refinements ask for that.",
    leading.element,
    leadingSearch.element,
  );
  leadingFold.open = leading.entries.length > 0;
  leadingFold.addEventListener("toggle", () => leadingSearch.refresh());
  eventFold.open = events.entries.length > 0;
  exogenousFold.open = exogenous.entries.length > 0;
  exogenousFold.addEventListener("toggle", () => search.refresh());
  return {
    content: [eventFold, exogenousFold, leadingFold],
    /** @param {{name: string}[]} series */
    follow(series) {
      names = series.map(({ name }) => name);
      for (const entry of events.entries) entry.follow?.(names);
      if (exogenousFold.open) search.refresh();
    },
    value: () => ({ events: events.value(), exogenous: exogenous.value(), leading: leading.value() }),
  };
}

/**
 * @param {string} summary
 * @param {string} hint
 * @param {HTMLElement[]} content
 */
function fold(summary, hint, ...content) {
  return folded(summary, el("div", { class: "stack" }, el("p", { class: "hint" }, hint), content));
}

/**
 * @param {Json} event
 * @param {string[]} names
 * @returns {Entry}
 */
function eventEntry(event, names) {
  /** @param {string} key */
  const named = (key) => ({ name: `events.${key}`, value: event[key] });
  const fields = {
    period: periodField({ ...named("period"), label: "When", hint: "Such as 2016-03 or 2016-Q1." }),
    kind: selectField({ ...named("kind"), label: "Kind", choices: EVENT_KINDS }),
    payback: integerField({
      ...named("payback"),
      label: "Periods of payback",
      min: 1,
      max: 24,
      placeholder: "3",
    }),
    name: textField({ ...named("name"), label: "Name" }),
    size: numberField({ ...named("size"), label: "Size", hint: "Per cent if logged. Blank to estimate it." }),
  };
  const series = checkGroup({
    ...named("series"),
    label: "Series that it moves",
    hint: "With none ticked, all of them, or the target if a size is given.",
    choices: names.map((name) => [name, name]),
  });
  const disableUnused = () => {
    fields.payback.input.disabled = fields.kind.value() !== "brought_forward";
  };
  fields.period.input.required = true;
  fields.kind.input.addEventListener("change", disableUnused);
  disableUnused();
  return {
    title: "Event",
    content: fieldGrid(...Object.values(fields), series),
    follow: (chosen) => series.offer(chosen.map((name) => [name, name])),
    value: () => ({
      ...Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.value()])),
      series: series.value(),
    }),
  };
}

/**
 * @param {string} path
 * @param {Json} choice
 */
function formField(path, { name, transform = "none", difference = false }) {
  const form = selectField({
    name: `${path}.transform`,
    label: "Enters as",
    choices: [
      ["none", "Its level"],
      ["none change", "Its change"],
      ["log", "Its logarithm"],
      ["log change", "The change in its logarithm"],
    ],
    value: difference ? `${transform} change` : transform,
  });
  return {
    element: form.element,
    value() {
      const [chosen, change] = String(form.value()).split(" ");
      return { name, transform: chosen, difference: Boolean(change) };
    },
  };
}

/**
 * @param {Json} choice
 * @returns {Entry}
 */
function leadingEntry(choice) {
  const form = formField("leading", choice);
  return { title: choice.name, content: fieldGrid(form), value: form.value };
}

/**
 * @param {Json} choice
 * @returns {Entry}
 */
function exogenousEntry(choice) {
  const form = formField("exogenous", choice);
  const path = parsedField({
    name: "exogenous.future",
    label: "Future values",
    hint: "Such as 2025-02: 4.1; 2025-05: 3.85. Each is held until the next.",
    value: Object.entries(choice.future ?? {})
      .map(([period, value]) => `${period}: ${value}`)
      .join("; "),
    parse: parsePath,
    wide: true,
  });
  return {
    title: choice.name,
    content: fieldGrid(form, path),
    value: () => ({ ...form.value(), future: path.value() }),
  };
}

/** @param {string} text */
function parsePath(text) {
  const pairs = text
    .split(";")
    .filter((part) => part.trim())
    .map((part) => /^\s*(\d{4}-(?:\d\d|Q\d))\s*:\s*(\S+)\s*$/.exec(part) ?? [])
    .map(([, period, value]) => [period, Number(value)]);
  const path = Object.fromEntries(pairs);
  const sound =
    pairs.every(([, value]) => Number.isFinite(value)) && Object.keys(path).length === pairs.length;
  return sound ? path : undefined;
}

/** What the forms for a regression carry over from one another. */
export const REGRESSION_SETTINGS = [
  "start",
  "end",
  "events",
  "exogenous",
  "leading",
  "fiscal_year_start",
  "currency",
];
