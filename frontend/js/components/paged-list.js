/** A table over one of the API's paged lists. Its filters and page live in the address. */

import { get } from "../api.js";
import { el, fill } from "../dom.js";
import { formatNumber } from "../format.js";
import { rememberQuery } from "../router.js";
import { debounce, pause } from "../timing.js";
import { emptyState, errorBox, loading } from "./states.js";

/** @import { Child } from "../dom.js" */
/** @import { Paged } from "../types.js" */
/**
 * @template Item
 * @typedef {{label: string, cell: (item: Item) => Child, class?: string}} ListColumn
 */

const PAGE_SIZE = 25;
const RELOAD_MS = 2000;

/**
 * @template Item
 * @param {string} label
 * @param {ListColumn<Item>[]} columns
 * @param {Item[]} items
 */
export function listTable(label, columns, items) {
  const headings = columns.map((column) =>
    column.label ? el("th", { scope: "col", class: column.class }, column.label) : el("td"),
  );
  const rows = items.map((item) =>
    el(
      "tr",
      {},
      columns.map((column) => el("td", { class: column.class }, column.cell(item))),
    ),
  );
  const head = el("thead", {}, el("tr", {}, headings));
  const table = el("table", { class: "list", "aria-label": label }, head, el("tbody", {}, rows));
  return el("div", { class: "table-scroll" }, table);
}

/**
 * @template Item
 * @param {object} options
 * @param {import("../router.js").Visit} options.visit
 * @param {string} options.path
 * @param {string} options.label
 * @param {ListColumn<Item>[]} options.columns
 * @param {(HTMLInputElement | HTMLSelectElement)[]} options.filters Each is named after its query parameter.
 * @param {Child} options.empty
 * @param {(item: Item) => boolean} [options.changing] The list reloads while it holds such an item.
 */
export function pagedList({ visit, path, label, columns, filters, empty, changing = () => false }) {
  const body = el("div", {}, loading());
  const position = el("span", { role: "status" });
  const previous = el("button", { type: "button", class: "button", onclick: () => turn(-1) }, "Previous");
  const next = el("button", { type: "button", class: "button", onclick: () => turn(1) }, "Next");
  const pager = el("nav", { class: "pager", "aria-label": "Pages", hidden: true }, position, previous, next);
  const toolbar = el("div", { class: "toolbar", role: "search" }, filters);
  let page = Math.max(1, Number.parseInt(visit.query.get("page") ?? "", 10) || 1);
  let latest = new AbortController();
  let shown = "";

  /** @param {number} step */
  function turn(step) {
    page += step;
    reload();
  }

  /** @returns {Promise<void>} */
  async function reload() {
    if (visit.signal.aborted) return;
    latest.abort();
    latest = new AbortController();
    const signal = AbortSignal.any([visit.signal, latest.signal]);
    const chosen = Object.fromEntries(filters.map((filter) => [filter.name, filter.value.trim()]));
    rememberQuery({ ...chosen, page: page > 1 ? String(page) : "" });
    try {
      const query = { ...chosen, limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE };
      /** @type {Paged<Item>} */
      const list = await get(path, { query, signal });
      if (list.items.length === 0 && page > 1) return turn(1 - page);
      show(list, Object.values(chosen).some(Boolean));
      if (!list.items.some(changing)) return;
      await pause(RELOAD_MS, signal);
      reload();
    } catch (error) {
      if (signal.aborted) return;
      shown = "";
      fill(body, errorBox(error, reload));
    }
  }

  /**
   * @param {Paged<Item>} list
   * @param {boolean} filtered
   */
  function show({ items, total, offset }, filtered) {
    // Drawing an unchanged list again would drop the keyboard's focus.
    const content = JSON.stringify([items, total, filtered]);
    if (content === shown) return;
    shown = content;
    const nothing = filtered ? emptyState("Nothing matches", "Try a different search or filter.") : empty;
    fill(body, total === 0 ? nothing : listTable(label, columns, items));
    const [first, last, all] = [offset + 1, offset + items.length, total].map((n) => formatNumber(n, 0));
    position.textContent = `${first}–${last} of ${all}`;
    previous.disabled = offset === 0;
    next.disabled = offset + items.length >= total;
    pager.hidden = total <= PAGE_SIZE;
    toolbar.hidden = total === 0 && !filtered;
  }

  const search = debounce(() => turn(1 - page));
  for (const filter of filters) {
    filter.value = visit.query.get(filter.name) ?? "";
    filter.addEventListener("input", search);
  }
  reload();
  return { element: el("div", {}, toolbar, body, pager), reload };
}
