/** The API's replies, as dutycast/api/schemas.py defines them. */

/**
 * @template Item
 * @typedef {{items: Item[], total: number, limit: number, offset: number}} Paged
 */

/**
 * @typedef {object} Series
 * @property {number} id
 * @property {string} name
 * @property {string} title
 * @property {string} unit
 * @property {"monthly" | "quarterly" | "annual"} frequency
 * @property {string} start
 * @property {string} end
 * @property {number} count
 * @property {boolean | null} seasonally_adjusted
 * @property {boolean} simulated
 * @property {number} vintage
 * @property {string} updated_at
 * @property {boolean} [derived]
 */

/**
 * @typedef {object} Vintage
 * @property {number} vintage
 * @property {string} created_at
 * @property {string} filename
 * @property {string} start
 * @property {string} end
 * @property {number} added
 * @property {number} revised
 */

/**
 * @typedef {object} Recipe
 * @property {string} kind
 * @property {Record<string, any>} settings
 * @property {{id: number, name: string}[]} inputs
 * @property {string | null} problem
 * @property {number | null} run_id
 * @property {boolean} updating
 */

/** @typedef {{periods: string[], values: number[]}} Values */
/** @typedef {Series & Values & {vintages: Vintage[], recipe: Recipe | null, deleted_at: string | null}} SeriesDetail */
/** @typedef {Values & Pick<Series, "name" | "title" | "unit" | "simulated"> & {saved_as: Recipe["inputs"]}} Output */
/** @typedef {{period: string, before: number | null, after: number | null}} Revision */
/** @typedef {{factor: number, reason: string}} Jump */
/** @typedef {Jump & Values & {id: number, series_id: number, name: string, filename: string}} HeldImport */
/**
 * @typedef {object} ImportChange
 * @property {"created" | "updated" | "unchanged" | "held"} change
 * @property {number} added
 * @property {number} revised
 * @property {Jump | null} jump
 * @property {string | null} refusal
 * @property {number[] | null} sketch
 */
/** @typedef {Series & ImportChange} ImportedSeries */
/** @typedef {{series: ImportedSeries[], warnings: string[]}} Imported */

/**
 * @typedef {object} Run
 * @property {number} id
 * @property {string} kind
 * @property {"queued" | "running" | "succeeded" | "failed" | "cancelled"} status
 * @property {string} title
 * @property {string} summary
 * @property {Record<string, any>} request
 * @property {Record<string, any>} submitted_request
 * @property {{name: string, series_id: number, vintage: number, simulated: boolean}[]} inputs
 * @property {number | null} reproduces
 * @property {{fraction: number, message: string}} progress
 * @property {{code: string, message: string, remedy: string} | null} error
 * @property {number} seed
 * @property {string} version
 * @property {string} created_at
 */

/** @typedef {{workers: {alive: number, ready: number}}} Health */

/**
 * @typedef {object} Problem
 * @property {number} status 0 when the server did not answer.
 * @property {string} detail
 * @property {string} [remedy]
 * @property {string | null} [field]
 * @property {string | null} [series]
 * @property {{field: string | null, message: string}[]} [errors]
 */

export {};
