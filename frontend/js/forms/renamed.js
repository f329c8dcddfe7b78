/** An earlier run's requests under its series' present names. */

import { get } from "../api.js";

/** @import { Run, SeriesDetail } from "../types.js" */

/** The fields of a request that list series, by name or as objects with one. */
const SERIES_LISTS = ["series", "exogenous", "leading", "indicators"];

/**
 * @param {Run} run
 * @param {AbortSignal} signal
 */
export async function underPresentNames(run, signal) {
  /** @type {SeriesDetail[]} */
  const stored = await Promise.all(
    run.inputs.map(({ series_id }) => get(`/series/${series_id}`, { signal })),
  );
  const series = stored.filter(({ deleted_at }) => !deleted_at);
  const present = new Map(series.map(({ id, name }) => [id, name]));
  const renamed = new Map(run.inputs.map(({ name, series_id }) => [name, present.get(series_id)]));

  /**
   * @param {any} value
   * @param {string} [key]
   * @returns {any}
   */
  function rename(value, key = "") {
    if (Array.isArray(value))
      return SERIES_LISTS.includes(key) ? value.flatMap(renameChoice) : value.flatMap(renameItem);
    // A scenario keeps a deleted series' name, so that the refusal says which scenario to correct.
    if (key === "series" && typeof value === "string") return renamed.get(value) ?? value;
    if (key === "paths")
      return Object.fromEntries(
        Object.entries(value).map(([name, path]) => [renamed.get(name) ?? name, path]),
      );
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, rename(item, field)]));
  }

  /** An event whose series are all gone goes too, since an empty list would mean any series. @param {any} item */
  function renameItem(item) {
    const next = rename(item);
    return item?.series?.length > 0 && next.series.length === 0 ? [] : [next];
  }

  /** @param {string | {name: string}} choice */
  function renameChoice(choice) {
    const name = renamed.get(typeof choice === "string" ? choice : choice.name);
    if (!name) return [];
    return [typeof choice === "string" ? name : { ...choice, name }];
  }

  return {
    run: { ...run, request: rename(run.request), submitted_request: rename(run.submitted_request) },
    series,
    renamed,
    gone: [...renamed].filter(([, name]) => !name).map(([name]) => name),
  };
}
