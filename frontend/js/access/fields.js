/** The inputs of the account pages. */

import { el } from "../dom.js";
import { labelled } from "../forms/fields.js";

const SHORTEST = 12;

/**
 * Unlike other fields, it keeps spaces at either end.
 * @param {string} name
 * @param {string} label
 * @param {"current-password" | "new-password"} autocomplete
 */
export function passwordField(name, label, autocomplete) {
  const fresh = autocomplete === "new-password";
  const input = el("input", { type: "password", required: true, autocomplete, minlength: fresh && SHORTEST });
  const hint = fresh ? `At least ${SHORTEST} characters.` : "";
  return { ...labelled({ name, label, hint }, input), input };
}

/**
 * @param {string} label
 * @param {import("../dom.js").Attributes} [attributes]
 */
export function nameField(label, attributes) {
  const input = el("input", { type: "text", required: true, maxlength: 80, ...attributes });
  return { ...labelled({ name: "name", label }, input), input };
}
