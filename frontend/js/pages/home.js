/** The overview: notices, outlooks, the latest forecast (on a first start, the demo), and the way to another. */

import { get } from "../api.js";
import { latestFindings } from "../components/findings.js";
import { pageHeader, simulatedBadge, statusBadge } from "../components/headers.js";
import { runProgress } from "../components/run-progress.js";
import { emptyState } from "../components/states.js";
import { uploadZone } from "../components/upload.js";
import { el, fill } from "../dom.js";
import { formatTime } from "../format.js";
import { noticeList, outlookList } from "../outlooks/overview.js";
import { watch } from "../outlooks/watch.js";
import { navigate, refresh } from "../router.js";
import { isActive } from "../runs.js";

/** @import { Paged, Run } from "../types.js" */
/** @import { View } from "../view/types.js" */

const RECENT_RUNS = 4;
const FORECASTS_SEARCHED = 100;

/** @type {import("../router.js").Page} */
export async function homePage({ signal }) {
  const [feature, recent] = [el("div"), el("div")];
  let featured = "";
  let listed = "";
  /** @type {number | undefined} */
  let newestId;
  /** @type {Run | undefined} */
  let latest;

  /** @param {Paged<Run>} runs */
  async function draw({ items }) {
    const [newest] = await forecasts(1, signal);
    if (newest?.id !== newestId) latest = (await forecasts(FORECASTS_SEARCHED, signal)).find(isOriginal);
    newestId = newest?.id;
    const active = items.find(isActive);
    const wanted = latest ? `result ${latest.id}` : `wait ${active?.id}`;
    if (wanted !== featured)
      fill(feature, latest ? await latestForecast(latest, signal) : noForecast(active, signal));
    featured = wanted;
    // A run's progress alone must not take the keyboard's focus out of the list.
    const statuses = items.map(({ id, status }) => `${id} ${status}`).join();
    if (statuses !== listed) fill(recent, recentRuns(items));
    listed = statuses;
  }

  const [notices, outlooks] = await Promise.all([
    noticeList(signal),
    outlookList(signal),
    watch(`/runs?limit=${RECENT_RUNS}`, signal, draw),
  ]);
  const aside = el("aside", { class: "stack" }, start(), recent);
  return {
    title: "Overview",
    content: [notices, outlooks, el("div", { class: "with-aside" }, feature, aside)],
  };
}

/**
 * @param {number} limit
 * @param {AbortSignal} signal
 * @returns {Promise<Run[]>} Those that succeeded, newest first.
 */
async function forecasts(limit, signal) {
  return (await get("/runs", { query: { kind: "forecast", status: "succeeded", limit }, signal })).items;
}

/** @param {Run} run */
function isOriginal({ reproduces }) {
  return reproduces === null;
}

/**
 * @param {Run} run
 * @param {AbortSignal} signal
 */
async function latestForecast(run, signal) {
  /** @type {View} */
  const view = await get(`/runs/${run.id}/view`, { signal });
  const content = latestFindings(run.id, view, signal);
  const eyebrow = [`Latest forecast · ${formatTime(run.created_at)}`, view.simulated && simulatedBadge()];
  return [pageHeader({ title: view.title, eyebrow, text: view.subtitle }), content];
}

/**
 * @param {Run | undefined} active
 * @param {AbortSignal} signal
 */
function noForecast(active, signal) {
  if (active) {
    const eyebrow = ["On its way", active.inputs.some((input) => input.simulated) && simulatedBadge()];
    return [pageHeader({ title: active.title, eyebrow }), runProgress(active, signal, refresh)];
  }
  const text = "Revenue by fiscal year with a range, and whether the market is calm or turbulent.";
  const button = el("a", { class: "button primary", href: "#/new/forecast" }, "Start a forecast");
  return [
    pageHeader({ title: "Revenue forecasts", text }),
    emptyState("No forecast yet", "The latest one will appear here.", button),
  ];
}

function start() {
  return el(
    "section",
    { class: "stack", "data-needs": "analyst" },
    el("h2", {}, "Forecast your own revenue"),
    el(
      "p",
      {},
      "Start from monthly, quarterly or annual collections, with drivers such as house prices and sales.",
    ),
    uploadZone((imported) => navigate("/new/forecast", { imported })),
    el("a", { href: "#/new/forecast" }, "Or use stored series"),
  );
}

/** @param {Run[]} runs */
function recentRuns(runs) {
  const items = runs.map((run) =>
    el(
      "li",
      {},
      el("a", { href: `#/runs/${run.id}` }, run.title),
      el("p", { class: "hint" }, statusBadge(run.status), ` · ${formatTime(run.created_at)}`),
    ),
  );
  return el(
    "section",
    { class: "stack" },
    el("h2", {}, "Recent runs"),
    el("ul", { class: "plain-list" }, items),
  );
}
