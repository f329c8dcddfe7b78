/** Outlooks and notices, as dutycast/api/outlook_schemas.py and notices.py define them. */

/** @import { Run } from "../types.js" */

/** @typedef {{label: string, central: number, lower: number, upper: number, adjusted: number | null, change: number | null}} Year */

/**
 * @typedef {object} Headline
 * @property {string} origin
 * @property {string} currency
 * @property {Year[]} fiscal_years
 * @property {{name: string, probability: number} | null} regime
 * @property {boolean} unreliable
 * @property {boolean} simulated
 * @property {number | null} compared_with
 */

/**
 * @typedef {object} OutlookRun
 * @property {number} id
 * @property {Run["status"]} status
 * @property {"created" | "edited" | "data" | "manual"} cause
 * @property {Headline | null} headline
 * @property {number | null} revision_id
 * @property {string | null} revision_problem
 * @property {Run["error"]} error
 * @property {string} created_at
 */

/**
 * @typedef {object} OutlookSeries
 * @property {number} id
 * @property {string} name
 * @property {string} end
 * @property {string} updated_at
 * @property {boolean} used
 * @property {string | null} problem
 * @property {{source_id: number, source_name: string, next_refresh_at: string | null, failure: string | null}[]} sources
 */

/**
 * @typedef {object} Outlook
 * @property {number} id
 * @property {string} name
 * @property {Record<string, any>} request
 * @property {(OutlookRun & {headline: Headline}) | null} latest
 * @property {number | null} active_run_id
 * @property {Run["error"]} error
 * @property {OutlookSeries[]} series
 * @property {string | null} next_refresh_at
 */

/** @typedef {{id: number, kind: string, message: string, link: string | null, delivery: string, created_at: string}} Notice */

export {};
