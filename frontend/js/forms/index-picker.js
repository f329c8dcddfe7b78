/** Choosing an index to unsmooth and any number of indicators, from a file or from the store. */

import { listTable } from "../components/paged-list.js";
import { importNotice, uploadZone } from "../components/upload.js";
import { el, fill, uniqueId } from "../dom.js";
import { choicesOf, select } from "./fields.js";
import { describe, SEASONAL_METHODS } from "./series-picker.js";
import { seriesSearch } from "./series-search.js";

/** @import { Imported, Series } from "../types.js" */
/** @typedef {{series: Series, transform?: string, seasonal?: string}} Row */

const INDEX_USES = { log: "An index", none: "Returns, in per cent" };
const INDICATOR_USES = { log: "Its returns", none: "Its level", difference: "Its changes" };
const SEASONAL = { ...SEASONAL_METHODS, auto: "As published" };

/**
 * @param {import("./index.js").Draft} draft
 * @param {(series: Series[]) => void} onChange Given the chosen series, index first.
 */
export function indexPicker(draft, onChange) {
  const choices = [...(draft.request.series ?? []), ...(draft.request.indicators ?? [])];
  /** @type {Row[]} */
  let rows = choices.flatMap(({ name, transform, seasonal }) => {
    const series = draft.series.find((one) => one.name === name);
    return series ? [{ series, transform, seasonal }] : [];
  });
  /** @type {Row | undefined} */
  let index = rows[0];
  const group = uniqueId();
  const notice = el("div", { class: "stack" });
  const table = el("div", { class: "chosen-series" });
  const taken = () => rows.map(({ series }) => series.name);
  const search = seriesSearch({ label: "Add a stored series", taken, onPick: (series) => add([series]) });
  const ordered = () => (index ? [index, ...rows.filter((row) => row !== index)] : []);
  const chosen = () => ordered().map(({ series }) => series);

  /** A transform means something else in the other role, so it is dropped. @param {Row | undefined} row */
  function makeIndex(row) {
    for (const changed of [index, row]) if (changed) changed.transform = undefined;
    index = row;
  }

  function changed() {
    if (!index || !rows.includes(index)) makeIndex(rows[0]);
    draw();
    onChange(chosen());
  }

  /** @param {Series[]} offered */
  function add(offered) {
    for (const series of offered) {
      const row = rows.find((one) => one.series.name === series.name);
      if (row) row.series = series;
      else rows.push({ series });
    }
    changed();
  }

  /** @param {Imported} imported */
  function receive(imported) {
    fill(notice, importNotice(imported));
    add(imported.series);
  }

  /** @param {Row} row */
  function indexButton(row) {
    const onchange = () => {
      makeIndex(row);
      changed();
      /** @type {HTMLElement | null} */ (table.querySelector("input:checked"))?.focus();
    };
    const label = `Index: ${row.series.name}`;
    return el("input", { type: "radio", name: group, checked: row === index, "aria-label": label, onchange });
  }

  /** @param {Row} row */
  function removeButton(row) {
    const onclick = () => {
      rows = rows.filter((other) => other !== row);
      changed();
      search.focus();
    };
    return el(
      "button",
      { type: "button", class: "link", "aria-label": `Remove ${row.series.name}`, onclick },
      "Remove",
    );
  }

  /** @type {(row: Row, key: "transform" | "seasonal", label: string, wording: Record<string, string>) => HTMLElement} */
  function option(row, key, label, wording) {
    const place = draft
      .at(row === index ? "series" : "indicators")
      .item()
      .at(key);
    // Here `auto` adjusts nothing, so `none` would only repeat it.
    const offered = choicesOf(place, wording).filter(([one]) => key !== "seasonal" || one !== "none");
    if (place.rules.default == null) offered.unshift(["", "Automatic"]);
    const input = select(offered, row[key] ?? place.rules.default, {
      "aria-label": `${label} of ${row.series.name}`,
    });
    input.addEventListener("change", () => {
      row[key] = input.value || undefined;
    });
    return input;
  }

  function draw() {
    /** @type {import("../components/paged-list.js").ListColumn<Row>[]} */
    const columns = [
      { label: "Index", cell: indexButton },
      { label: "Series", cell: ({ series }) => describe(series) },
      {
        label: "Use as",
        cell: (row) => option(row, "transform", "Use", row === index ? INDEX_USES : INDICATOR_USES),
      },
      {
        label: "Seasonal adjustment",
        cell: (row) => option(row, "seasonal", "Seasonal adjustment", SEASONAL),
      },
      { label: "", cell: removeButton, class: "numeric" },
    ];
    fill(table, rows.length > 0 && listTable("Chosen series", columns, rows));
    search.refresh();
  }

  function value() {
    const all = ordered().map(({ series, transform, seasonal }) => ({
      name: series.name,
      transform,
      seasonal,
    }));
    return { series: all.slice(0, 1), indicators: all.slice(1) };
  }

  draw();
  // The form that listens is still being built.
  if (draft.imported) queueMicrotask(() => draft.imported && receive(draft.imported));
  return { content: [notice, table, uploadZone(receive), search.element], chosen, value };
}
