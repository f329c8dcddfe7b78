/** A list of boxed entries to add and remove. */

import { el } from "../dom.js";

/** @import { Place } from "../schema.js" */
/** @typedef {{title: string, content: HTMLElement, value: () => Record<string, any>, follow?: (names: string[]) => void}} Entry */

/**
 * Whether a list has room for one more. If not, a notice at its end says so.
 * @param {Place} list
 * @param {number} count
 * @param {HTMLElement} element
 */
export function hasRoom({ rules: { maxItems } }, count, element) {
  const full = count >= maxItems;
  const text = `This list takes at most ${maxItems}. Remove one to add another.`;
  element.querySelector(":scope > .limit")?.remove();
  if (full) element.append(el("p", { class: "callout warning limit", role: "status" }, text));
  return !full;
}

/**
 * @param {Place} list
 * @param {(item: Place) => Entry} makeEntry
 * @param {() => void} [onChange]
 */
export function entryList(list, makeEntry, onChange) {
  /** @type {Entry[]} */
  const entries = (list.value ?? []).map((/** @type {unknown} */ one) => makeEntry(list.item(one)));

  /** @param {Entry} entry */
  function box(entry) {
    const onclick = () => {
      entries.splice(entries.indexOf(entry), 1);
      const fold = made.closest("details")?.querySelector("summary");
      (fold ?? element.nextElementSibling?.querySelector("button"))?.focus();
      made.remove();
      hasRoom(list, entries.length, element);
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
    add(value = {}) {
      if (!hasRoom(list, entries.length, element)) return;
      const entry = makeEntry(list.item(value));
      entries.push(entry);
      element.append(box(entry));
      entry.content.querySelector("input")?.focus();
      onChange?.();
    },
    value: () => entries.map((entry) => entry.value()),
  };
}
