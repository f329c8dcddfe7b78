/** Labelled inputs. Each is named by its path in the request, so that a refusal can point at it. */

import { el, fill, uniqueId } from "../dom.js";
import { capitalise } from "../format.js";
import { allows, boundsInWords } from "../schema.js";

/** @import { Child } from "../dom.js" */
/** @import { At, Place, Rules } from "../schema.js" */
/** @typedef {{name: string, label: string, hint?: string, wide?: boolean}} Labelling */
/** @typedef {[value: string | number | boolean, label: string][]} Choices */
/** @typedef {Record<string, string>} Wording For the API's values, in the order to offer them. */

/**
 * @param {Labelling} labelling
 * @param {HTMLElement} input
 */
export function labelled({ name, label, hint = "", wide }, input) {
  const help = el("p", { class: "hint", id: uniqueId() }, hint);
  input.id = uniqueId();
  input.setAttribute("name", name);
  input.setAttribute("aria-describedby", help.id);
  const caption = el("label", { for: input.id }, label);
  return {
    element: el("div", { class: wide ? "field wide" : "field" }, caption, input, help),
    caption,
    help,
  };
}

/**
 * A blank or disabled field gives undefined, which leaves the choice to the server.
 * @template Value
 * @template {HTMLInputElement | HTMLSelectElement} Input
 * @param {Labelling} labelling
 * @param {Input} input
 * @param {(text: string) => Value} parse
 */
function field(labelling, input, parse) {
  const initial = input.value;
  return {
    ...labelled(labelling, input),
    input,
    value: () => (input.disabled || !input.value.trim() ? undefined : parse(input.value.trim())),
    /** Drops a value inherited from an earlier run, unless the user has changed it. */
    forget() {
      if (input.value === initial) input.value = "";
    },
  };
}

/**
 * The default shows as a placeholder or, with `filled`, as the value.
 * @param {Labelling & {value?: number | null, rules: Rules, placeholder?: string, filled?: boolean}} options
 */
export function numberField({ value, rules, placeholder = rules.default, filled, ...labelling }) {
  const limits = { min: rules.minimum, max: rules.maximum, step: rules.type !== "integer" && "any" };
  const initial = value ?? (filled && rules.default);
  const input = el("input", { type: "number", value: initial, placeholder, ...limits });
  // An input has no attribute for an exclusive bound.
  input.addEventListener("input", () => {
    const sound = !input.value || allows(rules, input.valueAsNumber);
    input.setCustomValidity(sound ? "" : `Enter a ${numberInWords(rules)}.`);
  });
  return field(labelling, input, Number);
}

/** @param {Rules} rules */
export function numberInWords(rules) {
  return `${rules.type === "integer" ? "whole " : ""}number ${boundsInWords(rules).join(" and ")}`.replace(
    "and up ",
    "",
  );
}

/** @param {Labelling & Partial<Place> & {placeholder?: string, pattern?: string, title?: string}} options */
export function textField({ value, rules = {}, required, placeholder, pattern, title, ...labelling }) {
  const shown = { value, title, placeholder: placeholder ?? (!required && rules.default) };
  const input = el("input", { type: "text", required, pattern, maxlength: rules.maxLength, ...shown });
  return field(labelling, input, String);
}

/**
 * Text with a format of its own. `parse` gives undefined for text that it cannot use, which stops the form.
 * @template Value
 * @param {Labelling & {value: string, parse: (text: string) => Value | undefined, placeholder?: string, fault?: string}} options
 */
export function parsedField({ value, parse, placeholder, fault, ...labelling }) {
  const input = el("input", { type: "text", value, placeholder });
  input.addEventListener("input", () => {
    const readable = !input.value.trim() || parse(input.value.trim()) !== undefined;
    input.setCustomValidity(readable ? "" : (fault ?? `This cannot be read. ${labelling.hint}`));
  });
  return field(labelling, input, parse);
}

/** @param {Labelling & Place} options */
export function numbersField({ value, rules, item, ...labelling }) {
  const { minItems = 1, maxItems } = rules;
  /** @param {string} text */
  function parse(text) {
    const numbers = (text.match(/[^\s,;]+/g) ?? []).map(Number);
    const fits = numbers.length >= minItems && !(numbers.length > maxItems);
    return fits && numbers.every((number) => allows(item().rules, number)) ? numbers : undefined;
  }
  const count = maxItems ? [...new Set([minItems, maxItems])].join(" to ") : "some";
  const fault = `Enter ${count} values, each a ${numberInWords(item().rules)}.`;
  const shown = { value: value?.join(", ") ?? "", placeholder: rules.default?.join(", ") };
  return parsedField({ ...labelling, ...shown, parse, fault });
}

/**
 * Check boxes. With none ticked the value is undefined.
 * @param {Labelling & {value?: string[] | null, choices: Choices}} options
 */
export function checkGroup({ name, label, hint, value, choices }) {
  const boxes = el("div", { class: "checks" });
  const help = el("p", { class: "hint" }, hint);
  const caption = el("legend", {}, label);
  const input = el("fieldset", { class: "field wide", name }, caption, boxes, help);
  const ticked = () =>
    [...boxes.querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  let changed = false;

  /**
   * A ticked value that is no longer on offer stays, so that its loss is never silent.
   * @param {Choices} offered
   * @param {string[]} chosen
   */
  function offer(offered, chosen = ticked()) {
    const lost = chosen.filter((one) => !offered.some(([choice]) => choice === one));
    const labels = [...offered, ...lost.map((one) => [one, one])].map(([choice, text]) => {
      const checked = chosen.includes(String(choice));
      return el("label", {}, el("input", { type: "checkbox", value: String(choice), checked }), String(text));
    });
    fill(boxes, labels);
  }

  offer(choices, value ?? []);
  input.addEventListener("change", () => {
    changed = true;
  });
  return {
    element: input,
    input,
    caption,
    help,
    offer,
    value: () => (input.disabled || ticked().length === 0 ? undefined : ticked()),
    /** Drops ticks inherited from an earlier run, unless the user has changed them. */
    forget() {
      if (!changed) for (const box of boxes.querySelectorAll("input")) box.checked = false;
    },
  };
}

/** @param {Labelling & Place & {placeholder?: string}} options */
export function periodField(options) {
  // Spaces at either end are trimmed before it is sent.
  const pattern = options.rules.pattern?.replace(/^\^|\$$/g, "\\s*");
  return textField({ ...options, pattern, title: "Write 2020-04, 2020-Q2 or 2020." });
}

/**
 * Every value that the API takes and no other: those with wording, then the rest under their own names.
 * @param {Place} place
 * @param {Wording} [wording]
 * @returns {Choices}
 */
export function choicesOf({ rules: { choices, minimum, maximum } }, wording = {}) {
  const counts = Array.from({ length: maximum - minimum + 1 }, (_, step) => minimum + step);
  const values = new Map([...choices, ...counts].map((value) => [String(value), value]));
  const keys = [...new Set([...Object.keys(wording), ...values.keys()])].filter((key) => values.has(key));
  return keys.map((key) => [values.get(key), wording[key] ?? capitalise(key.replaceAll("_", " "))]);
}

/**
 * One of the API's values. It starts from the default, unless there is a `blank` choice to leave it unset.
 * @param {Labelling & Place & {wording?: Wording, blank?: string}} options
 */
export function choiceField({ wording, blank, ...options }) {
  const choices = choicesOf(options, wording);
  if (blank) return selectField({ ...options, choices: [["", blank], ...choices] });
  return selectField({ ...options, choices, value: options.value ?? options.rules.default });
}

/** @param {Labelling & {value?: Choices[0][0] | null, choices: Choices}} options */
export function selectField({ value, choices, ...labelling }) {
  /** @param {string} text */
  const parse = (text) => choices.find(([choice]) => String(choice) === text)?.[0] ?? value ?? undefined;
  return field(labelling, select(choices, value), parse);
}

/**
 * A value that is not on offer, as from a run made through the API, is added rather than lost.
 * @param {Choices} choices
 * @param {Choices[0][0] | null} [value]
 * @param {import("../dom.js").Attributes} [attributes]
 */
export function select(choices, value, attributes) {
  const known = value == null || choices.some(([choice]) => choice === value);
  const options = (known ? choices : [...choices, [value, String(value)]]).map(([choice, label]) =>
    el("option", { value: String(choice), selected: choice === value }, String(label)),
  );
  return el("select", attributes, options);
}

/** @param {Record<string, {value: () => unknown}>} fields */
export function valuesOf(fields) {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()]));
}

/** @param {{element: HTMLElement}[]} fields */
export function fieldGrid(...fields) {
  const elements = fields.map(({ element }) => element);
  return el("div", { class: "fields" }, elements);
}

/**
 * @param {string} title
 * @param {string} text
 * @param {Child[]} content
 */
export function formPart(title, text, ...content) {
  const heading = el("div", {}, el("h2", {}, title), el("p", { class: "hint" }, text));
  return el("section", { class: "form-part" }, heading, el("div", { class: "stack" }, content));
}

/**
 * Options that most runs leave alone.
 * @param {string} summary
 * @param {Child[]} content
 */
export function folded(summary, ...content) {
  return el("details", {}, el("summary", {}, summary), content);
}

/** @param {At} at */
export function seedField(at) {
  return numberField({ ...at("seed"), label: "Seed", hint: "One seed gives one result." });
}
