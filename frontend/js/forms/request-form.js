/** A form that sends a request, and points at whatever the server refuses. */

import { ApiError } from "../api.js";
import { attempt } from "../components/states.js";
import { el, unfold } from "../dom.js";

/** @import { Problem } from "../types.js" */

/**
 * @param {import("../dom.js").Child} content
 * @param {string} label The button's.
 * @param {() => Promise<unknown>} submit
 */
export function requestForm(content, label, submit) {
  const errors = el("div");
  const button = el("button", { type: "submit", class: "button primary large" }, label);
  const ending = el("div", { class: "stack" }, errors, el("div", { class: "actions" }, button));
  const form = el("form", {}, content, el("div", { class: "form-part submit" }, ending));

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    for (const marked of form.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    const error = await attempt(button, errors, submit);
    if (!(error instanceof ApiError)) return;
    markFaults(form, error.problem);
    ending.scrollIntoView({ block: "nearest" });
  });
  // The browser cannot point at an invalid input inside a closed fold.
  form.addEventListener("invalid", (event) => unfold(/** @type {Element} */ (event.target)), true);
  return form;
}

/**
 * @param {HTMLFormElement} form
 * @param {Problem} problem
 */
function markFaults(form, { field, series, errors = [] }) {
  const paths = [field, ...errors.map((error) => error.field)];
  for (const element of form.querySelectorAll("[name], [data-series]")) {
    const name = element.getAttribute("name");
    const atFault = name
      ? paths.includes(name) && !(series && name === "series")
      : element.getAttribute("data-series") === series;
    if (!atFault) continue;
    element.setAttribute("aria-invalid", "true");
    unfold(element);
  }
}
