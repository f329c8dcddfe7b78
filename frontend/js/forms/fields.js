/** Labelled inputs. Each is named by its path in the request, so that a refusal can point at it. */

import { el, uniqueId } from "../dom.js";

/** @import { Child } from "../dom.js" */
/** @typedef {{name: string, label: string, hint?: string, wide?: boolean}} Labelling */
/** @typedef {[value: string | number, label: string][]} Choices */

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
  return { element: el("div", { class: wide ? "field wide" : "field" }, caption, input, help), help };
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

/** @param {Labelling & {value?: number | null, min: number, max: number, placeholder?: string}} options */
export function integerField({ value, min, max, placeholder, ...labelling }) {
  return field(labelling, el("input", { type: "number", value, min, max, placeholder }), Number);
}

/** @param {Labelling & {value?: string | null, placeholder?: string, pattern?: string, title?: string}} options */
export function textField({ value, placeholder, pattern, title, ...labelling }) {
  return field(labelling, el("input", { type: "text", value, placeholder, pattern, title }), String);
}

/** @param {Labelling & {value?: string | null}} options */
export function periodField(options) {
  const pattern = "\\s*[12][0-9]{3}(-(0[1-9]|1[0-2]|Q[1-4]))?\\s*";
  return textField({ ...options, pattern, title: "Write 2020-04, 2020-Q2 or 2020." });
}

/** @param {Labelling & {value?: string | number | null, choices: Choices}} options */
export function selectField({ value, choices, ...labelling }) {
  /** @param {string} text */
  const parse = (text) => choices.find(([choice]) => String(choice) === text)?.[0] ?? value ?? undefined;
  return field(labelling, select(choices, value), parse);
}

/**
 * A value that is not on offer, as from a run made through the API, is added rather than lost.
 * @param {Choices} choices
 * @param {string | number | null} [value]
 * @param {import("../dom.js").Attributes} [attributes]
 */
export function select(choices, value, attributes) {
  const known = value == null || choices.some(([choice]) => choice === value);
  const options = (known ? choices : [...choices, [value, String(value)]]).map(([choice, label]) =>
    el("option", { value: choice, selected: choice === value }, String(label)),
  );
  return el("select", attributes, options);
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
