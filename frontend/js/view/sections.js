/** A view's sections, beside a list of contents that follows the reader. */

import { el } from "../dom.js";
import { rememberQuery } from "../router.js";
import { renderBlocks } from "./blocks.js";

/** @import { Origin, Section } from "./types.js" */

/** A section is the current one once its top passes this share of the window's height. */
const READING_LINE = 0.3;

/**
 * @param {Section[]} sections
 * @param {string} path The page's own address, for links to a section.
 * @param {AbortSignal} signal
 * @param {Origin} origin
 */
export function renderSections(sections, path, signal, origin) {
  const elements = sections.map((section) => sectionElement(section, signal, origin));
  const links = sections.map(({ id, title }) => {
    /** @param {MouseEvent} event */
    const onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      if (!origin.detached) rememberQuery({ section: id });
      reveal(id);
    };
    return el("a", { href: `#${path}?${new URLSearchParams({ section: id })}`, onclick }, title);
  });
  const contents = el("nav", { class: "contents", "aria-label": "Sections" }, links);

  /** @param {string | null} id */
  function reveal(id) {
    const element = elements[sections.findIndex((section) => section.id === id)];
    if (!element) return;
    if (element instanceof HTMLDetailsElement) element.open = true;
    element.scrollIntoView();
    element.focus({ preventScroll: true });
    followReader();
  }

  function followReader() {
    const line = READING_LINE * window.innerHeight;
    const passed = elements.findLastIndex((element) => element.getBoundingClientRect().top < line);
    // The last sections may never reach the line, so a chosen one stays current while in sight.
    const chosen = elements.findIndex((element) => element.matches(":focus"));
    const inSight = chosen > passed && elements[chosen].getBoundingClientRect().top < window.innerHeight;
    markCurrent(inSight ? chosen : Math.max(0, passed));
  }

  /** @param {number} current */
  function markCurrent(current) {
    links.forEach((link, index) => {
      link.ariaCurrent = index === current ? "location" : null;
    });
    // On a narrow screen the contents are a strip that scrolls sideways.
    contents.scrollLeft = (links[current]?.offsetLeft ?? 0) - contents.clientWidth / 2;
  }

  markCurrent(0);
  window.addEventListener("scroll", followReader, { signal, passive: true });
  unfoldForPrint(elements, signal);
  return { element: el("div", { class: "report" }, contents, el("div", {}, elements)), reveal };
}

/**
 * @param {Section} section
 * @param {AbortSignal} signal
 * @param {Origin} origin
 */
function sectionElement({ id, title, blocks, technical }, signal, origin) {
  const attributes = { class: "section", "data-section": id, tabindex: -1 };
  const heading = el("h2", {}, title);
  const content = renderBlocks(blocks, signal, origin);
  return technical
    ? el("details", attributes, el("summary", {}, heading), content)
    : el("section", attributes, heading, content);
}

/**
 * @param {HTMLElement[]} elements
 * @param {AbortSignal} signal
 */
function unfoldForPrint(elements, signal) {
  const folds = elements.filter((element) => element instanceof HTMLDetailsElement);
  const beforePrint = () => {
    for (const fold of folds.filter(({ open }) => !open)) {
      fold.open = true;
      window.addEventListener("afterprint", () => fold.removeAttribute("open"), { once: true });
    }
  };
  window.addEventListener("beforeprint", beforePrint, { signal });
}
