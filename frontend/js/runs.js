/** Starting and following runs. */

import { post } from "./api.js";
import { navigate } from "./router.js";

/** @import { Run } from "./types.js" */

/** @param {Pick<Run, "status">} run */
export function isActive({ status }) {
  return status === "queued" || status === "running";
}

/**
 * The last submission that got no run back. It may have been stored all the same, so a repeat reuses its key.
 * @type {{body: string, key: string} | null}
 */
let unanswered = null;

/**
 * Submits a run and goes to its page.
 * @param {string} kind
 * @param {object} request
 */
export async function startRun(kind, request) {
  const body = JSON.stringify({ kind, request });
  // crypto.randomUUID is missing on plain HTTP away from loopback.
  if (unanswered?.body !== body)
    unanswered = { body, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  const { id } = await post("/runs", { kind, request }, { "Idempotency-Key": unanswered.key });
  unanswered = null;
  navigate(`/runs/${id}`);
}
