/** Page headings and the small labels beside them. */

import { el } from "../dom.js";
import { capitalise } from "../format.js";

/** @import { Child } from "../dom.js" */

/** @param {{title: string, eyebrow?: Child, text?: Child, actions?: Child}} parts */
export function pageHeader({ title, eyebrow, text, actions }) {
  return el(
    "header",
    { class: "page-header" },
    el(
      "div",
      {},
      eyebrow && el("p", { class: "eyebrow" }, eyebrow),
      el("h1", {}, title),
      text && el("p", { class: "subtitle" }, text),
    ),
    actions && el("div", { class: "actions" }, actions),
  );
}

export function simulatedBadge() {
  return el("span", { class: "badge simulated" }, "Simulated data");
}

/** @param {import("../types.js").Run["status"]} status */
export function statusBadge(status) {
  return el("span", { class: `status ${status}` }, status === "succeeded" ? "Finished" : capitalise(status));
}
