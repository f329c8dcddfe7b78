/** The time that a run still needs, from how fast its progress has risen while the page watched. */

const LEAST_WATCH_MS = 1500;
const LEAST_RISES = 2;

/** Returns a function from the latest fraction and the time to a phrase, which is empty until it can tell. */
export function timeLeft() {
  /** @type {{fraction: number, time: number}[]} */
  let seen = [];
  /**
   * @param {number} fraction
   * @param {number} now In milliseconds.
   */
  return (fraction, now) => {
    const previous = seen.at(-1);
    if (previous && fraction < previous.fraction) seen = [];
    if (fraction !== previous?.fraction) seen.push({ fraction, time: now });
    // The first value may have stood for a while, so the clock starts at the first rise.
    if (seen.length <= LEAST_RISES) return "";
    const [first, last] = [seen[1], seen[seen.length - 1]];
    if (last.time - first.time < LEAST_WATCH_MS) return "";
    const needed = ((1 - last.fraction) * (last.time - first.time)) / (last.fraction - first.fraction);
    // It counts down between rises, but not far: a stalled run must not seem nearly done.
    return phrase(Math.max(needed - (now - last.time), 0.75 * needed) / 1000);
  };
}

/** @param {number} seconds */
function phrase(seconds) {
  if (seconds < 5) return "a few seconds left";
  if (seconds < 90) return `about ${5 * Math.round(seconds / 5)} seconds left`;
  if (seconds < 90 * 60) return `about ${Math.round(seconds / 60)} minutes left`;
  return `about ${Math.round(seconds / 3600)} hours left`;
}
