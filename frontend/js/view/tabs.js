/** Alternatives, one on screen at a time. The arrow keys move between them; paper shows them all. */

import { el, uniqueId } from "../dom.js";

/**
 * @param {string} label
 * @param {{label: string, content: import("../dom.js").Child}[]} alternatives
 */
export function tabs(label, alternatives) {
  const ids = alternatives.map(uniqueId);
  const buttons = alternatives.map((alternative, index) =>
    el(
      "button",
      { type: "button", role: "tab", "aria-controls": ids[index], onclick: () => select(index) },
      alternative.label,
    ),
  );
  const panels = alternatives.map((alternative, index) =>
    el("div", { id: ids[index], role: "tabpanel", "aria-label": alternative.label }, alternative.content),
  );
  let selected = 0;

  /** @param {number} chosen */
  function select(chosen) {
    selected = chosen;
    buttons.forEach((button, index) => {
      button.setAttribute("aria-selected", String(index === chosen));
      button.tabIndex = index === chosen ? 0 : -1;
      panels[index].classList.toggle("selected", index === chosen);
    });
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const target = { ArrowLeft: selected - 1, ArrowRight: selected + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    select((target + buttons.length) % buttons.length);
    buttons[selected].focus();
  }

  select(0);
  const list = el("div", { role: "tablist", "aria-label": label, onkeydown }, buttons);
  return el("div", { class: "tabs" }, el("div", { class: "tab-bar" }, el("span", {}, label), list), panels);
}
