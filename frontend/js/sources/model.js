/** Sources as the API gives them, and the words for their kinds and outcomes. */

import { el } from "../dom.js";

/** @typedef {{kind: string} & Record<string, string>} Location */
/** @typedef {{name: string, frequency?: string | null, store_as?: string | null}} Choice */
/** @typedef {{cron: string, time_zone: string, wait_hours?: number, recheck_minutes?: number}} Schedule */
/**
 * @typedef {object} Check
 * @property {"manual" | "schedule" | "recheck"} trigger
 * @property {keyof typeof OUTCOMES} outcome
 * @property {string} message
 * @property {string[]} warnings
 * @property {string} created_at
 */
/**
 * @typedef {object} Source
 * @property {number} id
 * @property {string} name
 * @property {Location} location
 * @property {Choice[]} series
 * @property {Record<string, string | number | null>} options
 * @property {Schedule | null} schedule
 * @property {{id: number, name: string, frequency: string, held: boolean}[]} stored_series
 * @property {boolean} checking
 * @property {Check | null} last_check
 * @property {string | null} next_refresh_at
 * @property {string | null} waiting_until
 * @property {string | null} last_success_at
 * @property {string | null} failure
 */
/** @typedef {{label: string, hint: string, wide?: boolean}} Part */

/** @type {Record<string, {label: string, parts: Record<string, Part>}>} */
export const KINDS = {
  abs: {
    label: "ABS Data API",
    parts: {
      dataflow: { label: "Dataflow", hint: "Such as RES_DWELL_ST." },
      key: { label: "Data key", hint: "Such as 1.AUS.Q. Blank takes all." },
    },
  },
  fred: { label: "FRED", parts: { series_id: { label: "Series ID", hint: "Such as USSTHPI." } } },
  rba: { label: "RBA table", parts: { table: { label: "Table", hint: "Such as F5." } } },
  ons: {
    label: "ONS series",
    parts: {
      topic: { label: "Topic", hint: "Such as economy/inflationandpriceindices.", wide: true },
      cdid: { label: "Series ID", hint: "Such as L55O." },
      dataset: { label: "Dataset", hint: "Such as MM23." },
    },
  },
  url: {
    label: "File at an address",
    parts: { address: { label: "Address", hint: "On a host that the operator allows.", wide: true } },
  },
  folder: {
    label: "Watched folder",
    parts: {
      path: { label: "Folder", hint: "Within the operator's root folder." },
      pattern: { label: "File names", hint: "Such as duty-*.xlsx. Blank takes all." },
    },
  },
};

const OUTCOMES = {
  pending: ["Checking", "running"],
  updated: ["New data", "succeeded"],
  unchanged: ["Nothing new", ""],
  stale: ["Older data", ""],
  held: ["Held for confirmation", "attention"],
  late: ["Release overdue", "attention"],
  failed: ["Failed", "failed"],
};

/** @param {Check["outcome"]} outcome */
export function outcomeBadge(outcome) {
  const [label, tone] = OUTCOMES[outcome];
  return el("span", { class: `status ${tone}` }, label);
}

/** @param {Location} location */
export function describeLocation({ kind, ...parts }) {
  const given = Object.values(parts).filter((text) => ![".", "*"].includes(text));
  return [KINDS[kind]?.label ?? kind, ...given].join(" · ");
}

/**
 * @param {string} timestamp
 * @param {string} [timeZone] By default the reader's own.
 */
export function formatDue(timestamp, timeZone) {
  const day = /** @type {const} */ ({ weekday: "short", day: "numeric", month: "short", year: "numeric" });
  const time = /** @type {const} */ ({ hour: "2-digit", minute: "2-digit", timeZoneName: "short" });
  return new Date(timestamp).toLocaleString("en-GB", { ...day, ...time, timeZone });
}
