/** The REST API. Every failure becomes an ApiError that holds a problem document. */

/** @import { Problem } from "./types.js" */

const ROOT = "/api/v1";

/** @type {string | null} */
let csrfToken = null;
/** @type {(() => Promise<void>) | undefined} */
let renewSession;

/** @param {string | null} token */
export function useCsrfToken(token) {
  csrfToken = token;
}

/** @param {() => Promise<void>} renew Called when the session has lapsed. The request is then sent again. */
export function onLapse(renew) {
  renewSession = renew;
}

/**
 * A route's address, for a link.
 * @param {string} path
 */
export function address(path) {
  return ROOT + path;
}

export class ApiError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }

  /** Whether the same request may well succeed in a moment. */
  get transient() {
    return this.problem.status === 0 || this.problem.status >= 502;
  }
}

/**
 * @param {string} path
 * @param {{query?: Record<string, string | number>, signal?: AbortSignal}} [options] Empty values are left out.
 * @returns {Promise<any>}
 */
export function get(path, { query = {}, signal } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== "");
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return send(search ? `${path}?${search}` : path, { signal });
}

/**
 * @param {string} path
 * @param {object} [body] A FormData is sent as it is, anything else as JSON.
 * @param {Record<string, string>} [more] Further headers for a JSON body.
 * @returns {Promise<any>}
 */
export function post(path, body, more = {}) {
  if (body === undefined || body instanceof FormData) return send(path, { method: "POST", body });
  const headers = { "Content-Type": "application/json", ...more };
  return send(path, { method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 */
export function patch(path, body) {
  const headers = { "Content-Type": "application/json" };
  return send(path, { method: "PATCH", headers, body: JSON.stringify(body) });
}

/**
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 */
export function put(path, body) {
  const headers = { "Content-Type": "application/json" };
  return send(path, { method: "PUT", headers, body: JSON.stringify(body) });
}

/** @param {string} path */
export function remove(path) {
  return send(path, { method: "DELETE" });
}

/**
 * @param {string} path
 * @param {RequestInit} options
 * @param {boolean} [renewed]
 * @returns {Promise<any>}
 */
async function send(path, options, renewed = false) {
  const headers = { ...options.headers, ...(options.method && csrfToken && { "X-CSRF-Token": csrfToken }) };
  const response = await fetch(ROOT + path, { ...options, headers }).catch((error) => {
    if (options.signal?.aborted) throw error;
    throw new ApiError({
      status: 0,
      detail: "The server cannot be reached.",
      remedy: "Check that dutycast is still running, then try again.",
    });
  });
  if (response.ok) return response.status === 204 ? null : response.json();
  const problem = await response.json().catch(() => ({}));
  const lapsed = problem.code === "csrf" || (problem.code === "unauthenticated" && path !== "/session");
  if (lapsed && renewSession && !renewed) {
    await renewSession();
    return send(path, options, true);
  }
  throw new ApiError({
    detail: `The server answered with status ${response.status}.`,
    ...problem,
    status: response.status,
  });
}
