/** The kind of a source, and the fields that each kind needs. */

import { el, fill } from "../dom.js";
import { capitalise } from "../format.js";
import { choiceField, textField } from "../forms/fields.js";
import { KINDS } from "./model.js";

/** @param {import("../schema.js").Place} location */
export function locationFields(location) {
  const wording = Object.fromEntries(Object.entries(KINDS).map(([id, { label }]) => [id, label]));
  const kind = choiceField({ ...location, label: "Kind", value: location.value?.kind, wording });

  /** @param {string} id */
  function group(id) {
    const { at, rules } = location.at(id);
    const names = Object.keys(rules.properties).filter((name) => name !== "kind");
    return names.map((name) => {
      const labelling = KINDS[id]?.parts[name] ?? { label: capitalise(name.replaceAll("_", " ")) };
      return { ...textField({ ...at(name), ...labelling }), name };
    });
  }

  const groups = Object.fromEntries([...kind.input.options].map(({ value }) => [value, group(value)]));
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
