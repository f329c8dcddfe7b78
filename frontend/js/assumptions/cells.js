/** Numbers and blocks of cells as a spreadsheet copies them. */

const GROUPED = /^[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/;
const PLAIN = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Reads 1,234.5, £1 234, −3% and (2.5). Gives NaN for anything else, such as 1,5, rather than guess.
 * @param {string} text
 */
export function parseNumber(text) {
  const bare = text
    .replace(/[$£€¥%]/g, "")
    .replace(/\s+/g, " ")
    .replace(/[−–]/g, "-")
    .trim();
  const [, bracketed] = /^\((.*)\)$/.exec(bare) ?? [];
  const negative = bracketed !== undefined || bare.startsWith("-");
  const digits = (bracketed ?? bare.replace(/^[+-]/, "")).trim();
  if (!GROUPED.test(digits) && !PLAIN.test(digits)) return Number.NaN;
  return (negative ? -1 : 1) * Number(digits.replace(/[, '’]/g, ""));
}

/**
 * Rows of cells. The newline that a spreadsheet adds at the end is not a row.
 * @param {string} text
 */
export function parseBlock(text) {
  return text
    .replace(/(\r\n|\r|\n)$/, "")
    .split(/\r\n|\r|\n/)
    .map((row) => row.split("\t").map((cell) => cell.trim()));
}

/**
 * Why a cell cannot be used, or "" if it can.
 * @param {string} text
 * @param {boolean} takesPercent
 */
export function faultOf(text, takesPercent) {
  if (!text.trim()) return "";
  if (!Number.isFinite(parseNumber(text))) return `"${text}" is not a number. Write it like 1,234.5.`;
  return text.includes("%") && !takesPercent ? "This takes an amount, not a percentage." : "";
}

/** @param {string} text */
export function numberOrBlank(text) {
  return text.trim() ? parseNumber(text) : undefined;
}
