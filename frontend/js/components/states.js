/** What shows when there is no content: loading, nothing yet, not found, and errors. */

import { ApiError } from "../api.js";
import { el, fill } from "../dom.js";
import { pageHeader } from "./headers.js";

/** @import { Child } from "../dom.js" */
/** @import { Screen } from "../router.js" */

export function loading(text = "Loading…") {
  return el("p", { class: "loading", role: "status" }, text);
}

/**
 * @param {string} title
 * @param {string} text
 * @param {Child} [action]
 */
export function emptyState(title, text, action) {
  return el("div", { class: "empty" }, el("h2", {}, title), el("p", {}, text), action);
}

/**
 * @param {string} message
 * @param {Child[]} more
 */
export function alertBox(message, ...more) {
  return el("div", { class: "callout error", role: "alert" }, el("p", {}, el("strong", {}, message)), more);
}

/**
 * @param {unknown} error
 * @param {() => unknown} [retry]
 */
export function errorBox(error, retry) {
  const again = retry && el("button", { type: "button", class: "button", onclick: retry }, "Try again");
  if (!(error instanceof ApiError)) {
    console.error(error);
    return alertBox("The dashboard could not show this.", el("p", {}, "Reload the page to try again."));
  }
  const { detail, remedy } = error.problem;
  return alertBox(detail, remedy && el("p", {}, remedy), again);
}

/** @returns {Screen} */
export function notFoundPage() {
  const text = "The link may be incomplete, or it may belong to another installation.";
  const home = el("a", { class: "button", href: "#/" }, "Go to the overview");
  return { title: "Not found", content: [pageHeader({ title: "There is no such page", text }), home] };
}

/**
 * @param {unknown} error
 * @param {() => unknown} retry
 * @returns {Screen}
 */
export function errorPage(error, retry) {
  // A malformed identifier in a link is refused with 422.
  if (error instanceof ApiError && [404, 422].includes(error.problem.status)) return notFoundPage();
  const title = "This page could not be loaded";
  return { title, content: [pageHeader({ title }), errorBox(error, retry)] };
}

/**
 * Runs a button's work once at a time, and shows its failure.
 * @param {HTMLButtonElement} button
 * @param {HTMLElement} errors Where a failure is shown.
 * @param {() => Promise<unknown>} work
 * @returns {Promise<unknown>} The error, if there was one.
 */
export async function attempt(button, errors, work) {
  // Unlike `disabled`, this leaves the keyboard's focus where it is.
  if (button.ariaDisabled === "true") return undefined;
  button.ariaDisabled = "true";
  fill(errors);
  try {
    await work();
    return undefined;
  } catch (error) {
    fill(errors, errorBox(error));
    return error;
  } finally {
    button.ariaDisabled = null;
  }
}
