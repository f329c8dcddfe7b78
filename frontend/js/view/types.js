/** A result's view, as dutycast/analyses/sections.py defines it. */

/** @typedef {{type: "text", text: string, tone: "lead" | "plain" | "note" | "warning"}} Text */
/** @typedef {{type: "key_figures", figures: {label: string, value: string, detail: string}[]}} KeyFigures */
/**
 * @typedef {object} Column
 * @property {string} label
 * @property {"text" | "period" | "number" | "percent"} format
 * @property {number | null} [decimals]
 * @property {string} [group]
 */
/**
 * @typedef {object} Cell
 * @property {number | string | null} value
 * @property {string} [suffix]
 * @property {number | null} [below]
 * @property {boolean} [strong]
 * @property {"number" | "percent" | null} [format]
 * @property {number | null} [decimals]
 */
/** @typedef {(number | string | Cell | null)[]} Row */
/** @typedef {{type: "table", id: string, title: string, columns: Column[], rows: Row[], note?: string}} Table */
/** @typedef {{data: object[], layout?: {height?: number, font?: object, margin?: {t?: number}} & Record<string, unknown>}} Figure */
/** @typedef {{type: "chart", id: string, title: string, figure: Figure, note?: string}} Chart */
/** @typedef {{label: string, kind: string, request: object, as_submitted: string[]}} Action */
/** @typedef {{type: "actions", actions: Action[]}} Actions */
/** @typedef {{type: "tabs", label: string, tabs: {label: string, blocks: Block[]}[]}} Tabs */
/** @typedef {Text | KeyFigures | Table | Chart | Actions | Tabs} Block */
/** @typedef {{id: string, title: string, blocks: Block[], technical: boolean}} Section */
/** @typedef {{title: string, subtitle: string, simulated: boolean, sections: Section[]}} View */
/**
 * Where a view comes from, for its downloads. A `detached` one is in a file, with no server behind it.
 * @typedef {{runId?: number, simulated: boolean, detached?: boolean}} Origin
 */

export {};
