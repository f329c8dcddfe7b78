/** Hash routes. A page is a function from its address to its content. */

import { errorPage, loading } from "./components/states.js";
import { fill } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} Visit
 * @property {Record<string, string>} params The `:named` parts of the path.
 * @property {URLSearchParams} query
 * @property {any} state What `navigate` handed over. It survives a reload.
 * @property {AbortSignal} signal Aborts when the user leaves the page.
 */
/** @typedef {{title: string, content: Child, onShown?: () => void}} Screen */
/** @typedef {(visit: Visit) => Screen | Promise<Screen>} Page */

/** @type {{outlet: HTMLElement, routes: Record<string, Page>, fallback: Page, onVisit: (path: string) => void}} */
let router;
/** @type {AbortController | undefined} */
let current;

/** @param {typeof router} options */
export function startRouter(options) {
  router = options;
  window.addEventListener("hashchange", refresh);
  refresh();
}

/**
 * @param {string} path
 * @param {unknown} [state]
 */
export function navigate(path, state = null) {
  history.pushState(state, "", `#${path}`);
  refresh();
}

/**
 * Records a page's own state, such as a search, in its address without drawing it again.
 * @param {Record<string, string>} values
 */
export function rememberQuery(values) {
  const query = new URLSearchParams(Object.entries(values).filter(([, value]) => value)).toString();
  history.replaceState(history.state, "", `#${address().path}${query && `?${query}`}`);
}

/** Draws the page at the current address. */
export async function refresh() {
  const first = current === undefined;
  current?.abort();
  current = new AbortController();
  const { signal } = current;
  const { path, query } = address();
  router.onVisit(path);
  fill(router.outlet, loading());
  /** @type {Screen} */
  let screen;
  try {
    const { page, params } = match(path);
    screen = await page({ params, query, state: history.state, signal });
  } catch (error) {
    if (signal.aborted) return;
    screen = errorPage(error, refresh);
  }
  if (signal.aborted) return;
  document.title = `${screen.title} · dutycast`;
  fill(router.outlet, screen.content);
  window.scrollTo(0, 0);
  if (!first) router.outlet.focus({ preventScroll: true });
  screen.onShown?.();
}

function address() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path: path || "/", query: new URLSearchParams(query.join("?")) };
}

/** @param {string} path */
function match(path) {
  for (const [pattern, page] of Object.entries(router.routes)) {
    const found = new RegExp(`^${pattern.replace(/:(\w+)/g, "(?<$1>[\\w-]+)")}$`).exec(path);
    if (found) return { page, params: { ...found.groups } };
  }
  return { page: router.fallback, params: {} };
}
