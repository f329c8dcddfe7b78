/** A list of boxed entries to add and remove. */

import { el } from "../dom.js";

/** @typedef {{title: string, content: HTMLElement, value: () => Record<string, any>, follow?: (names: string[]) => void}} Entry */

/**
 * @param {Entry[]} initial
 * @param {() => void} [onChange]
 */
export function entryList(initial, onChange) {
  const entries = [...initial];

  /** @param {Entry} entry */
  function box(entry) {
    const onclick = () => {
      entries.splice(entries.indexOf(entry), 1);
      const fold = made.closest("details")?.querySelector("summary");
      (fold ?? element.nextElementSibling?.querySelector("button"))?.focus();
      made.remove();
      onChange?.();
    };
    const remove = el("button", { type: "button", class: "link", onclick }, "Remove");
    const made = el("fieldset", { class: "entry" }, el("legend", {}, entry.title), entry.content, remove);
    return made;
  }

  const element = el("div", { class: "stack" }, entries.map(box));
  return {
    element,
    entries,
    /** @param {Entry} entry */
    add(entry) {
      entries.push(entry);
      element.append(box(entry));
      entry.content.querySelector("input")?.focus();
      onChange?.();
    },
    value: () => entries.map((entry) => entry.value()),
  };
}
