/** The inputs of the account pages. */

import { el } from "../dom.js";
import { labelled } from "../forms/fields.js";

/** @typedef {{name: string, rules?: import("../schema.js").Rules}} Named Signing in comes before the schema. */

/**
 * Unlike other fields, it keeps spaces at either end.
 * @param {Named} place
 * @param {string} label
 * @param {"current-password" | "new-password"} autocomplete
 */
export function passwordField({ name, rules }, label, autocomplete) {
  const input = el("input", { type: "password", required: true, autocomplete, minlength: rules?.minLength });
  const hint = rules?.minLength ? `At least ${rules.minLength} characters.` : "";
  return { ...labelled({ name, label, hint }, input), input };
}

/**
 * @param {Named} place
 * @param {string} label
 * @param {import("../dom.js").Attributes} [attributes]
 */
export function nameField({ name, rules }, label, attributes) {
  const input = el("input", { type: "text", required: true, maxlength: rules?.maxLength, ...attributes });
  return { ...labelled({ name, label }, input), input };
}
