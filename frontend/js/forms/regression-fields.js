/** A request's dated events, calendar effects, exogenous series and leading series. */

import { el } from "../dom.js";
import { entryList } from "./entry-list.js";
import { eventEntry } from "./event-entry.js";
import { choicesOf, fieldGrid, folded, parsedField, selectField } from "./fields.js";
import { seriesSearch } from "./series-search.js";

/** @import { At, Place } from "../schema.js" */
/** @import { Entry } from "./entry-list.js" */

/** @type {Record<string, string>} */
const CHANGES = { none: "Its change", log: "The change in its logarithm" };

/** @param {At} at */
export function eventFields(at) {
  /** @type {string[]} */
  let names = (at("series").value ?? []).map((/** @type {{name: string}} */ { name }) => name);
  const events = entryList(at("events"), (event) => eventEntry(event, names));
  const onclick = () => events.add();
  const content = fold(
    "Policy events",
    "A tax change, a one-off or a correction to the data. An effect is taken out before estimation and put back on the forecast.",
    events.element,
    el("div", {}, el("button", { type: "button", class: "button", name: "events", onclick }, "Add an event")),
  );
  content.open = events.entries.length > 0;
  return {
    content,
    names: () => names,
    /** @param {{name: string}[]} series */
    follow(series) {
      names = series.map(({ name }) => name);
      for (const entry of events.entries) entry.follow?.(names);
    },
    value: events.value,
  };
}

/** @param {At} at */
export function regressionFields(at) {
  const calendar = calendarField(at("calendar"));
  const calendarFold = fold(
    "Calendar effects",
    "A period may bring in more when it has more working days, or when Easter moves into it or out.",
    fieldGrid(calendar),
  );
  calendarFold.open = calendar.value() !== undefined;
  const events = eventFields(at);
  const exogenous = entryList(at("exogenous"), exogenousEntry, () => search.refresh());
  const search = seriesSearch({
    label: "Add an exogenous series",
    name: "exogenous",
    taken: () => [...events.names(), ...exogenous.value().map(({ name }) => name)],
    onPick: ({ name }) => exogenous.add({ name }),
  });
  const leading = entryList(at("leading"), leadingEntry, () => leadingSearch.refresh());
  const leadingSearch = seriesSearch({
    label: "Add a leading series",
    name: "leading",
    taken: () => leading.value().map(({ name }) => name),
    onPick: ({ name }) => leading.add({ name }),
  });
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
  exogenousFold.open = exogenous.entries.length > 0;
  exogenousFold.addEventListener("toggle", () => search.refresh());
  return {
    content: [events.content, calendarFold, exogenousFold, leadingFold],
    /** @param {import("../types.js").Series[]} series */
    follow(series) {
      calendarFold.hidden = calendar.input.disabled = series[0]?.frequency === "annual";
      events.follow(series);
      if (exogenousFold.open) search.refresh();
    },
    value: () => ({
      events: events.value(),
      calendar: calendar.value(),
      exogenous: exogenous.value(),
      leading: leading.value(),
    }),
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
 * Unset, empty and chosen all differ, which check boxes could not show.
 * @param {Place} calendar
 */
function calendarField(calendar) {
  const effects = choicesOf(calendar.item(), { working_days: "Working days", easter: "Easter" });
  const [all, together] = [effects.map(([one]) => one), effects.map(([, text]) => text).join(" and ")];
  const field = selectField({
    ...calendar,
    label: "Allow for",
    value: calendar.value && (all.filter((one) => calendar.value.includes(one)).join() || "none"),
    choices: [["", "Automatic"], ["none", "None"], ...effects, [all.join(), together]],
    hint: "Automatic lets the recommended forecast take those that are clear in the data.",
    wide: true,
  });
  return {
    ...field,
    value: () => (field.value() === "none" ? [] : field.value()?.toString().split(",")),
  };
}

/** @param {Place} choice */
function formField({ at }) {
  const [transform, difference] = [at("transform"), at("difference")].map(
    (one) => one.value ?? one.rules.default,
  );
  const form = selectField({
    ...at("transform"),
    label: "Enters as",
    choices: choicesOf(at("transform"), { none: "Its level", log: "Its logarithm" }).flatMap(
      ([one, text]) => [
        [one, text],
        [`${one} change`, CHANGES[String(one)] ?? `${text}: its change`],
      ],
    ),
    value: difference ? `${transform} change` : transform,
  });
  return {
    element: form.element,
    value() {
      const [chosen, change] = String(form.value()).split(" ");
      return { name: at("name").value, transform: chosen, difference: Boolean(change) };
    },
  };
}

/**
 * @param {Place} choice
 * @returns {Entry}
 */
function leadingEntry(choice) {
  const form = formField(choice);
  return { title: choice.value.name, content: fieldGrid(form), value: form.value };
}

/**
 * @param {Place} choice
 * @returns {Entry}
 */
function exogenousEntry(choice) {
  const form = formField(choice);
  const path = parsedField({
    name: "exogenous.future",
    label: "Future values",
    hint: "Such as 2025-02: 4.1; 2025-05: 3.85. Each is held until the next.",
    value: Object.entries(choice.value.future ?? {})
      .map(([period, value]) => `${period}: ${value}`)
      .join("; "),
    parse: parsePath,
    wide: true,
  });
  return {
    title: choice.value.name,
    content: fieldGrid(form, path),
    value: () => ({ ...form.value(), future: path.value() }),
  };
}

/** @param {string} text */
function parsePath(text) {
  const pairs = text
    .split(";")
    .filter((part) => part.trim())
    .map((part) => /^\s*(\d{4}(?:-\d\d|-Q\d)?)\s*:\s*(\S+)\s*$/.exec(part) ?? [])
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
  "calendar",
  "exogenous",
  "leading",
  "fiscal_year_start",
  "currency",
];
