/** A table of inputs that behaves like a spreadsheet: it takes a pasted block, and the arrow keys move about it. */

import { el } from "../dom.js";
import { parseBlock } from "./cells.js";

/** @type {Record<string, [number, number]>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * @param {string} label
 * @param {import("../dom.js").Child[]} headings With the row labels' first.
 * @param {{label: string, inputs: HTMLInputElement[]}[]} rows
 */
export function grid(label, headings, rows) {
  const status = el("p", { class: "hint", role: "status" });

  /**
   * @param {ClipboardEvent} event
   * @param {number} row
   * @param {number} column
   */
  function paste(event, row, column) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    let block = parseBlock(text);
    // A block wider than the whole grid has its periods across the page.
    const turned = block[0].length > rows[0].inputs.length && block[0].length > block.length + 1;
    if (turned) block = block[0].map((_, across) => block.map((cells) => cells[across] ?? ""));
    let [placed, lost] = [0, 0];
    for (const [down, cells] of block.entries()) {
      for (const [across, cell] of cells.entries()) {
        const input = rows[row + down]?.inputs[column + across];
        if (input && !input.readOnly) {
          input.value = cell;
          input.dispatchEvent(new Event("input"));
          placed += Number(cell !== "");
        } else lost += Number(cell !== "");
      }
    }
    const unread = rows.flatMap(({ inputs }) => inputs).filter((input) => !input.validity.valid).length;
    status.textContent = [
      `Values pasted: ${placed}${turned ? ", with rows turned into columns" : ""}.`,
      lost && `Left out, as published or outside the grid: ${lost}.`,
      unread && `Marked in red, to correct: ${unread}.`,
    ]
      .filter(Boolean)
      .join(" ");
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} row
   * @param {number} column
   */
  function move(event, row, column) {
    const [down, across] = MOVES[event.key] ?? [];
    if (down === undefined || (event.shiftKey && event.key !== "Enter")) return;
    const { selectionStart, selectionEnd, value } = rows[row].inputs[column];
    if ((across < 0 && selectionStart !== 0) || (across > 0 && selectionEnd !== value.length)) return;
    event.preventDefault();
    const next = rows[row + (event.shiftKey ? -down : down)]?.inputs[column + across];
    next?.focus();
    next?.select();
  }

  const body = rows.map(({ label, inputs }, row) => {
    const cells = inputs.map((input, column) => {
      input.addEventListener("paste", (event) => paste(event, row, column));
      input.addEventListener("keydown", (event) => move(event, row, column));
      // Tab leaves the grid, which may be hundreds of cells long.
      input.tabIndex = row === 0 ? 0 : -1;
      return el("td", {}, input);
    });
    return el("tr", {}, el("th", { scope: "row" }, label), cells);
  });
  const head = headings.map((heading) => el("th", { scope: "col" }, heading));
  const table = el(
    "table",
    { "aria-label": label },
    el("thead", {}, el("tr", {}, head)),
    el("tbody", {}, body),
  );
  return el("div", { class: "grid" }, el("div", { class: "grid-scroll" }, table), status);
}
