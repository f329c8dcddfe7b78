/** The kind of a source, and the fields that each kind needs. */

import { el, fill } from "../dom.js";
import { selectField, textField } from "../forms/fields.js";
import { KINDS } from "./model.js";

/** @import { Location } from "./model.js" */

/** @param {Location} [location] */
export function locationFields(location) {
  const kind = selectField({
    name: "location",
    label: "Kind",
    value: location?.kind ?? "abs",
    choices: Object.entries(KINDS).map(([name, { label }]) => [name, label]),
  });
  const groups = Object.fromEntries(
    Object.entries(KINDS).map(([id, { parts }]) => [
      id,
      parts.map(({ name, optional, ...labelling }) => {
        const value = location?.kind === id ? location[name] : "";
        const field = textField({ ...labelling, name: `location.${id}.${name}`, value });
        field.input.required = !optional;
        return { ...field, name };
      }),
    ]),
  );
  const element = el("div", { class: "fields" });
  const parts = el("div", { class: "unboxed" });
  const current = () => groups[kind.input.value];
  const show = () => fill(parts, ...current().map((field) => field.element));
  kind.input.addEventListener("input", show);
  show();
  fill(element, kind.element, parts);
  return {
    element,
    valid: () => current().every(({ input }) => input.reportValidity()),
    value: () => ({
      kind: kind.input.value,
      ...Object.fromEntries(current().map((field) => [field.name, field.value()])),
    }),
  };
}
