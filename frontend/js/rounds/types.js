/** Rounds, as dutycast/api/rounds.py defines them. */

/** @typedef {{label: string, central: number, actual_periods: number, quantiles: Record<string, number>}} Year */

/**
 * @typedef {object} Score
 * @property {string} label
 * @property {string} through
 * @property {boolean} whole
 * @property {number} outturn
 * @property {number} forecast
 * @property {number} model
 * @property {number} error
 * @property {number | null} fraction
 * @property {number} lower
 * @property {number} upper
 * @property {boolean} inside
 */

/**
 * @typedef {object} Round
 * @property {number} id
 * @property {string} name
 * @property {number} run_id
 * @property {number | null} outlook_id
 * @property {string | null} outlook_name
 * @property {string} created_at
 * @property {string} target
 * @property {string} currency
 * @property {string} origin
 * @property {boolean} simulated
 * @property {Year[]} fiscal_years
 * @property {Year[]} adjusted_years
 * @property {{name: string, fiscal_years: Year[]}[]} scenarios
 * @property {Score[]} scores
 */

export {};
