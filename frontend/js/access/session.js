/** Who is signed in, and what they may do. The server enforces it: this only spares them what would fail. */

import { ApiError, get, remove, useCsrfToken } from "../api.js";

/** @typedef {"viewer" | "analyst" | "admin"} Role */
/** @typedef {{name: string | null, role: Role, csrf_token: string | null}} Session */

/** @type {(Role | undefined)[]} Each may do all that those before it may. */
const ROLES = ["viewer", "analyst", "admin"];

/** @type {Session | null} */
let session = null;

export function currentSession() {
  return session;
}

/** Asks the server who is signed in. Null if nobody is. */
export async function loadSession() {
  try {
    session = /** @type {Session} */ (await get("/session"));
  } catch (error) {
    if (error instanceof ApiError && error.problem.status === 401) return null;
    throw error;
  }
  useCsrfToken(session.csrf_token);
  // access.css hides by this.
  document.body.dataset.role = session.role;
  return session;
}

/** @param {Role} role */
export function may(role) {
  return ROLES.indexOf(session?.role) >= ROLES.indexOf(role);
}

export async function signOut() {
  await remove("/session").catch((error) => {
    if (error.problem?.status !== 401) throw error;
  });
  startAfresh();
}

/** Reloads, so that nothing of the last user's stays on the screen or in memory. */
export function startAfresh() {
  history.replaceState(null, "", "#/");
  location.reload();
}
