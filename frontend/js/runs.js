/** Starting and following runs. */

import { post } from "./api.js";
import { navigate } from "./router.js";

/** @import { Run } from "./types.js" */

/** @param {Pick<Run, "status">} run */
export function isActive({ status }) {
  return status === "queued" || status === "running";
}

/**
 * Submits a run and goes to its page.
 * @param {string} kind
 * @param {object} request
 */
export async function startRun(kind, request) {
  const { id } = await post("/runs", { kind, request });
  navigate(`/runs/${id}`);
}
