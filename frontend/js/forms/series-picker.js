/** Choosing a target and its drivers, from a file or from the store, and how each is prepared. */

import { simulatedBadge } from "../components/headers.js";
import { listTable } from "../components/paged-list.js";
import { importNotice, uploadZone } from "../components/upload.js";
import { el, fill, uniqueId } from "../dom.js";
import { capitalise, formatSpan } from "../format.js";
import { choicesOf, numberField, select } from "./fields.js";
import { seriesSearch } from "./series-search.js";

/** @import { Imported, Series } from "../types.js" */
/** @typedef {{name: string, transform?: string | null, seasonal?: string, elasticity?: number | null}} SeriesChoice */
/** @typedef {{series: Series, choice: SeriesChoice}} Row */

const TRANSFORMS = { log: "Logarithm", none: "None" };
export const SEASONAL_METHODS = {
  auto: "Automatic",
  none: "None",
  robust: "Robust factors",
  dummies: "Dummies",
  x13: "X-13",
};

/**
 * @param {import("./index.js").Draft} draft
 * @param {(series: Series[]) => void} onChange Given the chosen series, target first.
 * @param {boolean} [elasticities] Whether a driver's elasticity can be fixed.
 */
export function seriesPicker(draft, onChange, elasticities = false) {
  const { rules, item } = draft.at("series");
  /** @type {Row[]} */
  let rows = (draft.request.series ?? []).flatMap((/** @type {SeriesChoice} */ choice) => {
    const series = draft.series.find(({ name }) => name === choice.name);
    return series ? [{ series, choice: { ...choice } }] : [];
  });
  /** Rows stay where they are when the target changes. @type {Row | undefined} */
  let target = rows[0];
  const group = uniqueId();
  const notice = el("div", { class: "stack" });
  const table = el("div", { class: "chosen-series" });
  const taken = () => rows.map(({ series }) => series.name);
  const search = seriesSearch({ label: "Add a stored series", taken, onPick: (series) => add([series]) });
  const ordered = () => (target ? [target, ...rows.filter((row) => row !== target)] : []);
  const chosen = () => ordered().map(({ series }) => series);

  /**
   * Adds all of the series or, if they do not fit, none.
   * @param {Series[]} offered
   */
  function add(offered) {
    const latest = new Map(offered.map((series) => [series.name, series]));
    for (const row of rows) row.series = latest.get(row.series.name) ?? row.series;
    const fresh = [...latest.values()].filter(({ name }) => !taken().includes(name));
    if (rows.length + fresh.length <= (rules.maxItems ?? Infinity)) {
      rows.push(...fresh.map((series) => ({ series, choice: { name: series.name } })));
    } else {
      const text = `A run takes at most ${rules.maxItems} series. Pick those that you need below.`;
      notice.querySelector(".limit")?.remove();
      notice.append(el("p", { class: "callout warning limit", role: "status" }, text));
    }
    draw();
    onChange(chosen());
  }

  /** @param {Row} removed */
  function remove(removed) {
    rows = rows.filter((row) => row !== removed);
    notice.querySelector(".limit")?.remove();
    draw();
    search.focus();
    onChange(chosen());
  }

  /** @param {Imported} imported */
  function receive(imported) {
    const usual = usualSeries(imported.series);
    const others = imported.series.filter((series) => !usual.includes(series)).map(({ name }) => name);
    const text = `Stored, but not chosen: ${others.join(", ")}. Add any that you need below.`;
    fill(notice, importNotice(imported), others.length > 0 && el("p", { class: "hint" }, text));
    add(usual);
  }

  /** @param {Row} row */
  function targetButton(row) {
    const onchange = () => {
      target = row;
      onChange(chosen());
    };
    const label = `Target: ${row.series.name}`;
    return el("input", {
      type: "radio",
      name: group,
      checked: row === target,
      "aria-label": label,
      onchange,
    });
  }

  /** @param {Row} row */
  function removeButton(row) {
    const label = `Remove ${row.series.name}`;
    return el(
      "button",
      { type: "button", class: "link", "aria-label": label, onclick: () => remove(row) },
      "Remove",
    );
  }

  /** @type {(row: Row, key: "transform" | "seasonal", label: string, wording: Record<string, string>) => HTMLElement} */
  function option({ choice }, key, label, wording) {
    const place = item().at(key);
    const attributes = { "aria-label": `${label} of ${choice.name}` };
    const choices = choicesOf(place, wording);
    if (place.rules.default == null) choices.unshift(["", "Automatic"]);
    const input = select(choices, choice[key] ?? place.rules.default, attributes);
    input.addEventListener("change", () => {
      choice[key] = input.value || undefined;
    });
    return input;
  }

  /** The target's is kept in case it becomes a driver again, but is hidden and not sent. @param {Row} row */
  function elasticity({ choice }) {
    const place = { ...item().at("elasticity"), value: choice.elasticity };
    const { input, value } = numberField({ ...place, label: "Elasticity", placeholder: "Estimated" });
    input.setAttribute("aria-label", `Elasticity to ${choice.name}`);
    input.classList.add("elasticity");
    input.addEventListener("input", () => {
      choice.elasticity = value();
    });
    return input;
  }

  function draw() {
    if (!target || !rows.includes(target)) target = rows[0];
    /** @type {import("../components/paged-list.js").ListColumn<Row>[]} */
    const columns = [
      { label: "Target", cell: targetButton },
      { label: "Series", cell: ({ series }) => describe(series) },
      { label: "Transform", cell: (row) => option(row, "transform", "Transform", TRANSFORMS) },
      {
        label: "Seasonal adjustment",
        cell: (row) => option(row, "seasonal", "Seasonal adjustment", SEASONAL_METHODS),
      },
      ...(elasticities && rows.length > 1 ? [{ label: "Elasticity", cell: elasticity }] : []),
      { label: "", cell: removeButton, class: "numeric" },
    ];
    fill(table, rows.length > 0 && listTable("Chosen series", columns, rows));
    search.refresh();
  }

  draw();
  // The form that listens is still being built.
  if (draft.imported) queueMicrotask(() => draft.imported && receive(draft.imported));
  return {
    content: [notice, table, uploadZone(receive), search.element],
    chosen,
    value: () => ordered().map(({ choice }, at) => (at ? choice : { ...choice, elasticity: undefined })),
  };
}

/**
 * Finest first, so that a monthly tax is the target and a quarterly series its driver. The file's own forecasts are
 * left out, and so are annual figures beside finer ones, which are usually their totals.
 * @param {Series[]} found
 */
function usualSeries(found) {
  const actual = found.filter(({ name }) => !found.some((other) => name === `${other.name} (forecast)`));
  const finer = ["monthly", "quarterly"].flatMap((one) =>
    actual.filter(({ frequency }) => frequency === one),
  );
  return finer.length > 0 ? finer : actual;
}

/** @param {Series} series */
export function describe(series) {
  const facts = [capitalise(series.frequency), formatSpan(series), series.unit].filter(Boolean).join(" · ");
  return el(
    "div",
    { "data-series": series.name },
    el("strong", {}, series.name),
    series.simulated && simulatedBadge(),
    el("p", { class: "hint" }, facts),
  );
}
