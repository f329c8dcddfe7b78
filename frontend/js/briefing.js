/** An exported briefing's page: the view that its file holds, with every section and tab on show. */

import { pageHeader, simulatedBadge } from "./components/headers.js";
import { el, fill } from "./dom.js";
import { renderSections } from "./view/sections.js";

/** @type {{caption: string, view: import("./view/types.js").View}} */
const { caption, view } = JSON.parse(document.getElementById("briefing")?.textContent ?? "");

const sections = view.sections.map((section) => ({ ...section, technical: false }));
const { element } = renderSections(sections, "/", new AbortController().signal, {
  simulated: view.simulated,
  detached: true,
});
const header = pageHeader({
  title: view.title,
  eyebrow: [caption, view.simulated && simulatedBadge()],
  text: view.subtitle,
  actions: el("button", { type: "button", class: "button", onclick: () => window.print() }, "Print"),
});
fill(document.querySelector("main") ?? document.body, header, element);
