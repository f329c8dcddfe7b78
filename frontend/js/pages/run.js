/** A run's own page: its progress, why it failed, or its result. */

import { address, get, post } from "../api.js";
import { assumptionLinks } from "../assumptions/form.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { runProgress } from "../components/run-progress.js";
import { alertBox, attempt } from "../components/states.js";
import { el } from "../dom.js";
import { formatTime } from "../format.js";
import { FORMS, kindTitle } from "../forms/index.js";
import { navigate, refresh } from "../router.js";
import { isActive } from "../runs.js";
import { loadPlotly } from "../view/plotly.js";
import { renderSections } from "../view/sections.js";

/** @import { Output, Run } from "../types.js" */
/** @import { View } from "../view/types.js" */

/** @type {import("../router.js").Page} */
export async function runPage({ params, query, signal }) {
  const path = `/runs/${params.id}`;
  /** @type {Run} */
  const run = await get(path, { signal });
  if (run.status !== "succeeded") return { title: run.title, content: withoutResult(run, signal) };

  /** @type {[View, {items: Output[]}]} */
  const [view, { items: outputs }] = await Promise.all([
    get(`${path}/view`, { signal }),
    get(`${path}/outputs`, { signal }),
  ]);
  const { element, reveal } = renderSections(view.sections, path, signal, {
    runId: run.id,
    simulated: view.simulated,
  });
  const print = el("button", { type: "button", class: "button", onclick: () => window.print() }, "Print");
  const header = pageHeader({
    title: view.title,
    eyebrow: eyebrow(run, view.simulated),
    text: view.subtitle,
    actions: [outlookLink(run), saveLink(run, outputs), rerunLink(run), downloadLinks(path), print],
  });
  return {
    title: view.title,
    content: [
      header,
      relatedLinks(run),
      savedLinks(outputs),
      run.kind === "forecast" && assumptionLinks(path),
      element,
      inputLinks(run),
      reproduction(run),
    ],
    onShown: () => reveal(query.get("section")),
  };
}

/**
 * @param {Run} run
 * @param {AbortSignal} signal
 */
function withoutResult(run, signal) {
  const simulated = run.inputs.some((input) => input.simulated);
  const header = pageHeader({ title: run.title, eyebrow: eyebrow(run, simulated) });
  if (isActive(run)) {
    // Fetched during the wait, so that the charts appear with the result. Each chart reports a failure.
    loadPlotly().catch(() => {});
    return [header, runProgress(run, signal, refresh)];
  }
  const outcome =
    run.status === "failed" && run.error
      ? alertBox(run.error.message, el("p", {}, run.error.remedy))
      : el("p", { class: "callout" }, "This run was cancelled before it finished.");
  return [header, el("div", { class: "stack" }, outcome, el("div", { class: "actions" }, rerunLink(run)))];
}

/**
 * @param {Run} run
 * @param {boolean} simulated
 */
function eyebrow(run, simulated) {
  return [
    `${kindTitle(run.kind)} · Run ${run.id} · ${formatTime(run.created_at)}`,
    run.reproduces !== null &&
      el("a", { href: `#/runs/${run.reproduces}` }, `Reproduces run ${run.reproduces}`),
    simulated && simulatedBadge(),
  ];
}

/** @param {string} path */
function downloadLinks(path) {
  return [
    ["export.xlsx", "Excel", "Download a workbook of every table and chart"],
    ["report.html", "Briefing", "Download the whole result as one file to send or print"],
  ].map(([file, label, title]) =>
    el("a", { class: "button", href: address(`${path}/${file}`), download: true, title }, label),
  );
}

/** @param {Run} run */
function outlookLink({ kind, id }) {
  return (
    kind === "forecast" && [
      el("a", { class: "button", href: `#/outlooks/new?from=${id}` }, "Save as outlook"),
      el("a", { class: "button", href: `#/rounds/new?from=${id}` }, "Freeze as round"),
    ]
  );
}

/**
 * @param {Run} run
 * @param {Output[]} outputs
 */
function saveLink({ id }, outputs) {
  return (
    outputs.length > 0 && el("a", { class: "button", href: `#/series/save?from=${id}` }, "Save as series")
  );
}

/** @param {Output[]} outputs */
function savedLinks(outputs) {
  const saved = outputs.flatMap(({ saved_as }) => saved_as);
  const links = saved.map(({ id, name }) => el("a", { href: `#/series/${id}` }, name));
  const attributes = { class: "actions related", "aria-label": "Saved series" };
  return links.length > 0 && el("nav", attributes, "Saved as:", links);
}

/** @param {Run} run */
function reproduction({ id }) {
  const errors = el("div");
  const button = el("button", { type: "button", class: "link" }, "Reproduce this run from the same data");
  const reproduce = () => post(`/runs/${id}/reproduce`).then((copy) => navigate(`/runs/${copy.id}`));
  button.addEventListener("click", () => attempt(button, errors, reproduce));
  return el("div", { class: "stack hint", "data-needs": "analyst" }, el("p", {}, button), errors);
}

/** @param {Run} run */
function rerunLink({ kind, id }) {
  const href = `#/new/${kind}?from=${id}`;
  return FORMS.has(kind) && el("a", { class: "button", href }, "Change settings and run again");
}

/** @param {Run} run */
function relatedLinks({ kind, id }) {
  const links = (FORMS.get(kind)?.related ?? [])
    .filter((other) => FORMS.has(other.kind))
    .map((other) => el("a", { href: `#/new/${other.kind}?from=${id}` }, other.label));
  const attributes = { class: "actions related", "aria-label": "Related analyses" };
  return links.length > 0 && el("nav", attributes, "With the same series:", links);
}

/** @param {Run} run */
function inputLinks({ inputs }) {
  const names = new Map(inputs.map(({ name, series_id }) => [series_id, name]));
  const links = [...names].map(([id, name]) => el("a", { href: `#/series/${id}` }, name));
  return links.length > 0 && el("footer", { class: "actions hint" }, "Open a series:", links);
}
