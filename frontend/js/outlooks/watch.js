/** Keeping part of a page in step with work that nobody started. */

import { get } from "../api.js";
import { pause } from "../timing.js";

const POLL_MS = 3000;

/**
 * Draws a reply now, and again whenever it changes. Only the first failure is passed on.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {(reply: any) => unknown} draw
 * @returns {Promise<() => Promise<void>>} Looks again at once.
 */
export async function watch(path, signal, draw) {
  let shown = "";

  async function look() {
    const reply = await get(path, { signal });
    const content = JSON.stringify(reply);
    // Drawing the same again would drop the keyboard's focus.
    if (content === shown) return;
    await draw(reply);
    shown = content;
  }

  async function follow() {
    for (;;) {
      await pause(POLL_MS, signal);
      if (!document.hidden) await look().catch(() => {});
    }
  }

  await look();
  follow().catch(() => {});
  return look;
}
