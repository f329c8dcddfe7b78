/** Labelled inputs. Each is named by its path in the request, so that a refusal can point at it. */

import { el, fill, uniqueId } from "../dom.js";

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

/** @param {Labelling & {value?: number | null}} options */
export function numberField({ value, ...labelling }) {
  return field(labelling, el("input", { type: "number", step: "any", value }), Number);
}

/**
 * Text with a format of its own. `parse` gives undefined for text that it cannot read, which stops the form.
 * @template Value
 * @param {Labelling & {value: string, parse: (text: string) => Value | undefined}} options
 */
export function parsedField({ value, parse, ...labelling }) {
  const input = el("input", { type: "text", value });
  input.addEventListener("input", () => {
    const readable = !input.value.trim() || parse(input.value.trim()) !== undefined;
    input.setCustomValidity(readable ? "" : `This cannot be read. ${labelling.hint}`);
  });
  return field(labelling, input, parse);
}

/**
 * Check boxes. With none ticked the value is undefined.
 * @param {Labelling & {value?: string[] | null, choices: Choices}} options
 */
export function checkGroup({ name, label, hint, value, choices }) {
  const boxes = el("div", { class: "checks" });
  const help = el("p", { class: "hint" }, hint);
  const input = el("fieldset", { class: "field wide", name }, el("legend", {}, label), boxes, help);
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
      return el("label", {}, el("input", { type: "checkbox", value: choice, checked }), String(text));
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
    offer,
    value: () => (input.disabled || ticked().length === 0 ? undefined : ticked()),
    /** Drops ticks inherited from an earlier run, unless the user has changed them. */
    forget() {
      if (!changed) for (const box of boxes.querySelectorAll("input")) box.checked = false;
    },
  };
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

/** @param {Record<string, any>} request */
export function seedField({ seed }) {
  const hint = "One seed gives one result.";
  return integerField({
    name: "seed",
    label: "Seed",
    hint,
    value: seed,
    min: 0,
    max: 2 ** 32 - 1,
    placeholder: "0",
  });
}
