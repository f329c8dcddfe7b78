/** A model's family. The API lists them, the default first, each with the options that it takes. */

import { selectField } from "./fields.js";

/** @typedef {{name: string, title: string, options: string[]}} Family */

/**
 * @param {import("../schema.js").Place} model
 * @param {string} [needed] An option that every family on offer must take.
 */
export function familiesOf({ at }, needed) {
  /** @type {Family[]} */
  const all = at("family").rules["x-families"];
  // No form edits a list of members, so such a family can only be inherited.
  const usable = all.filter(
    ({ name, options }) => name === at("family").value || !options.includes("members"),
  );
  return usable.filter(({ options }) => !needed || options.includes(needed));
}

/**
 * @param {import("../schema.js").Place} model
 * @param {string} [needed] As in `familiesOf`. The default family may lack it, so the server then chooses.
 */
export function familyField(model, needed) {
  const place = model.at("family");
  const families = familiesOf(model, needed);
  // A stored request spells out its defaults, which are not options.
  const stated = [...new Set(families.flatMap(({ options }) => options))].filter((key) => {
    const { value, rules } = model.at(key);
    return value != null && value !== rules.default;
  });
  if (needed || (!place.value && stated.length > 0)) {
    const like = families.find(({ options }) => stated.every((key) => options.includes(key))) ?? families[0];
    families.unshift({ ...like, name: "", title: "Chosen to suit the series" });
  }
  const choices = families.map(({ name, title }) => /** @type {[string, string]} */ ([name, title]));
  const field = selectField({ ...place, label: "Family", choices, wide: true });
  const initial = field.input.value;
  return {
    ...field,
    options: () => families.find(({ name }) => name === field.input.value)?.options ?? [],
    /** Options that only the API can set are kept for as long as they describe the same family. */
    inherited: () => (field.input.value === initial && model.value) || {},
    forget() {
      if (field.input.value === initial) field.input.selectedIndex = 0;
    },
  };
}
