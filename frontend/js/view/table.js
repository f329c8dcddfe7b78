/** A view's table: grouped headings, aligned figures, stars after a value and a t-ratio under it. */

import { address } from "../api.js";
import { el } from "../dom.js";
import { formatNumber, formatPercent, formatPeriod, MISSING } from "../format.js";

/** @import { Cell, Column, Origin, Row, Table } from "./types.js" */

/**
 * @param {Table} table
 * @param {Origin} origin
 */
export function tableBlock({ id, title, columns, rows, note }, { runId }) {
  const cells = rows.map((row) => row.map(asCell));
  // Every cell of a column leaves room for its longest suffix, so that stars do not push digits out of line.
  const room = columns.map((_, index) => cells.reduce((most, row) => longer(most, row[index]?.suffix), ""));
  const headings = columns.map((column, index) =>
    el("th", { scope: "col", class: alignment(column) }, column.label, suffix("", room[index])),
  );
  const body = cells.map((row) =>
    el(
      "tr",
      {},
      columns.map((column, index) =>
        cellElement(row[index] ?? asCell(null), column, room[index], index === 0),
      ),
    ),
  );
  const table = el(
    "table",
    { "aria-label": title },
    el("thead", {}, groupRow(columns), el("tr", {}, headings)),
    el("tbody", {}, body),
  );
  return el(
    "figure",
    { class: "table", "data-table": id },
    el("figcaption", {}, title),
    runId !== undefined && el("div", { class: "actions downloads" }, csvLink(runId, id)),
    el("div", { class: "table-scroll", tabindex: 0, role: "group", "aria-label": title }, table),
    note && el("p", { class: "note" }, note),
  );
}

/**
 * @param {number} runId
 * @param {string} id
 */
function csvLink(runId, id) {
  const href = address(`/runs/${runId}/tables/${encodeURIComponent(id)}.csv`);
  return el("a", { href, download: true, title: "Download this table" }, "CSV");
}

/**
 * @param {Row[number]} entry
 * @returns {Cell}
 */
function asCell(entry) {
  return entry !== null && typeof entry === "object" ? entry : { value: entry };
}

/** @param {string} first */
function longer(first, second = "") {
  return second.length > first.length ? second : first;
}

/** @param {Column} column */
function alignment({ format }) {
  return format === "number" || format === "percent" ? "numeric" : format;
}

/** @param {Column[]} columns */
function groupRow(columns) {
  if (!columns.some((column) => column.group)) return null;
  /** @type {{label: string, span: number}[]} */
  const groups = [];
  for (const { group = "" } of columns) {
    const last = groups.at(-1);
    if (last?.label === group) last.span += 1;
    else groups.push({ label: group, span: 1 });
  }
  const cells = groups.map(({ label, span }) =>
    label
      ? el("th", { scope: "colgroup", colspan: span }, el("span", {}, label))
      : el("td", { colspan: span }),
  );
  return el("tr", { class: "groups" }, cells);
}

/**
 * @param {Cell} cell
 * @param {Column} column
 * @param {string} room
 * @param {boolean} labelsRow
 */
function cellElement(cell, column, room, labelsRow) {
  const text = cellText(cell, column);
  return el(
    labelsRow ? "th" : "td",
    { class: alignment(column), scope: labelsRow && "row" },
    cell.strong ? el("strong", {}, text) : text,
    suffix(cell.suffix ?? "", room),
    cell.below != null && el("div", { class: "below" }, `(${formatNumber(cell.below, 2)})`, suffix("", room)),
  );
}

/**
 * @param {string} text
 * @param {string} room
 */
function suffix(text, room) {
  return room && el("span", { class: "suffix", "data-room": room }, el("span", {}, text));
}

/**
 * @param {Cell} cell
 * @param {Column} column
 */
function cellText({ value, format, decimals }, column) {
  if (value === null) return MISSING;
  if (typeof value === "string") return column.format === "period" ? formatPeriod(value) : value;
  const style = format ?? column.format;
  if (style === "text" || style === "period") return String(value);
  return (style === "percent" ? formatPercent : formatNumber)(value, decimals ?? column.decimals);
}
