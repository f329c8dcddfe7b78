/** The overview: the latest forecast, which on a first start is the demo, and the way to make another. */

import { get } from "../api.js";
import { pageHeader, simulatedBadge, statusBadge } from "../components/headers.js";
import { runProgress } from "../components/run-progress.js";
import { emptyState } from "../components/states.js";
import { uploadZone } from "../components/upload.js";
import { el } from "../dom.js";
import { formatTime } from "../format.js";
import { navigate, refresh } from "../router.js";
import { isActive } from "../runs.js";
import { renderBlocks } from "../view/blocks.js";

/** @import { Paged, Run } from "../types.js" */
/** @import { Block, View } from "../view/types.js" */

const RECENT_RUNS = 4;

/** @type {import("../router.js").Page} */
export async function homePage({ signal }) {
  /** @type {Paged<Run>[]} */
  const [recent, finished] = await Promise.all([
    get("/runs", { query: { limit: RECENT_RUNS }, signal }),
    get("/runs", { query: { kind: "forecast", status: "succeeded", limit: 1 }, signal }),
  ]);
  const [latest] = finished.items;
  const feature = latest
    ? await latestForecast(latest, signal)
    : noForecast(recent.items.find(isActive), signal);
  const aside = el("aside", { class: "stack" }, start(), recent.total > 0 && recentRuns(recent.items));
  return { title: "Overview", content: el("div", { class: "with-aside" }, el("div", {}, feature), aside) };
}

/**
 * @param {Run} run
 * @param {AbortSignal} signal
 */
async function latestForecast(run, signal) {
  /** @type {View} */
  const view = await get(`/runs/${run.id}/view`, { signal });
  const headline = view.sections[0].blocks.filter(({ type }) => type === "text" || type === "key_figures");
  const chart = firstChart(view.sections.flatMap(({ blocks }) => blocks));
  const notes = headline.filter((block) => block.type === "text" && block.tone === "note");
  const findings = headline.filter((block) => !notes.includes(block));
  const content = renderBlocks([...findings, ...(chart ? [chart] : []), ...notes], signal);
  const more = el("a", { class: "button primary", href: `#/runs/${run.id}` }, "Open the full forecast");
  content.append(el("div", { class: "actions" }, more));
  const eyebrow = [`Latest forecast · ${formatTime(run.created_at)}`, view.simulated && simulatedBadge()];
  return [pageHeader({ title: view.title, eyebrow, text: view.subtitle }), content];
}

/**
 * @param {Block[]} blocks
 * @returns {Block | undefined}
 */
function firstChart(blocks) {
  return blocks
    .map((block) => (block.type === "tabs" ? firstChart(block.tabs.flatMap((tab) => tab.blocks)) : block))
    .find((block) => block?.type === "chart");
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
    { class: "stack" },
    el("h2", {}, "Forecast your own revenue"),
    el("p", {}, "Start from monthly or quarterly collections, with drivers such as house prices and sales."),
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
