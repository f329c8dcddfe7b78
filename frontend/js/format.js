/** Numbers, periods and times as a reader sees them. */

const LOCALE = "en-GB";
export const MISSING = "–";
export const MONTHS = Array.from({ length: 12 }, (_, month) =>
  new Date(2000, month).toLocaleString(LOCALE, { month: "long" }),
);

/**
 * With no `decimals`: four significant digits, but a whole part is never rounded.
 * @param {number} value
 * @param {number | null} [decimals]
 */
export function formatNumber(value, decimals = null) {
  const size = Math.abs(value);
  if (decimals === null && size > 0 && size < 1e-4) return value.toExponential(3).replaceAll("-", "−");
  const magnitude = size === 0 ? 3 : Math.floor(Math.log10(Number(size.toPrecision(4))));
  const digits = decimals ?? Math.max(0, 3 - magnitude);
  const text = size.toLocaleString(LOCALE, { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/**
 * @param {number} fraction
 * @param {number | null} [decimals]
 */
export function formatPercent(fraction, decimals = null) {
  return `${formatNumber(100 * fraction, decimals)}%`;
}

/**
 * 2020-04 reads Apr 2020 and 2020-Q2 reads 2020 Q2. Anything else, such as a fiscal year, is kept.
 * @param {string} period
 */
export function formatPeriod(period) {
  const month = /^(\d{4})-(0[1-9]|1[0-2])$/.exec(period);
  if (month) return `${MONTHS[Number(month[2]) - 1].slice(0, 3)} ${month[1]}`;
  return period.replace(/^(\d{4})-(Q[1-4])$/, "$1 $2");
}

/** @param {{start: string, end: string}} span */
export function formatSpan({ start, end }) {
  return `${formatPeriod(start)} to ${formatPeriod(end)}`;
}

/**
 * The first day of a period, for a date axis.
 * @param {string} period
 */
export function firstDay(period) {
  const [year, part = "01"] = period.split("-");
  const month = part.startsWith("Q") ? 3 * Number(part[1]) - 2 : Number(part);
  return `${year}-${String(month).padStart(2, "0")}-01`;
}

/**
 * A count of months to a period's end, by which periods of any frequency can be compared.
 * @param {string} period
 */
export function lastMonth(period) {
  const [year, part = "12"] = period.split("-");
  return 12 * Number(year) + (part.startsWith("Q") ? 3 * Number(part[1]) : Number(part));
}

/** @param {string} timestamp */
export function formatTime(timestamp) {
  return new Date(timestamp).toLocaleString(LOCALE, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {string} text */
export function capitalise(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
