/** Any kind's form. `?from=RUN` starts from an earlier run, and `?series=ID` from a series. */

import { get } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { notFoundPage } from "../components/states.js";
import { el } from "../dom.js";
import { FORMS } from "../forms/index.js";
import { underPresentNames } from "../forms/renamed.js";
import { requestForm } from "../forms/request-form.js";
import { startRun } from "../runs.js";
import { requestOf } from "../schema.js";

/** @import { Run, Series } from "../types.js" */

/** @type {import("../router.js").Page} */
export async function newRunPage(visit) {
  const { kind } = visit.params;
  const definition = FORMS.get(kind);
  if (!definition) return notFoundPage();
  const { run, series, gone } = await startingPoint(visit);
  const draft = draftOf(kind, run, series, visit.state);
  const { content, request } = definition.build({ ...draft, at: requestOf(kind, draft.request).at });
  const submit = () => startRun(kind, { ...draft.request, ...request() });
  const form = requestForm(content, definition.submit, submit);

  const title = definition.heading ?? `New ${definition.title.toLowerCase()}`;
  const from = visit.query.get("from");
  const eyebrow = from && `Starting from run ${from}`;
  const warnings = gone.map((name) =>
    el(
      "p",
      { class: "callout warning" },
      `The series ${name} has been deleted since run ${from}, so it is left out.`,
    ),
  );
  const header = pageHeader({ title, eyebrow, text: definition.description });
  return { title, content: [header, el("div", { class: "stack" }, warnings, form)] };
}

/** @param {import("../router.js").Visit} visit */
async function startingPoint({ query, signal }) {
  const from = query.get("from");
  if (from) return underPresentNames(await get(`/runs/${Number(from)}`, { signal }), signal);
  /** @type {Series[]} */
  const series = await Promise.all(
    query.getAll("series").map((id) => get(`/series/${Number(id)}`, { signal })),
  );
  return { run: null, series, gone: /** @type {string[]} */ ([]) };
}

/**
 * @param {string} kind
 * @param {Run | null} run
 * @param {Series[]} series
 * @param {any} state
 * @returns {Omit<import("../forms/index.js").Draft, "at">}
 */
function draftOf(kind, run, series, state) {
  // A run that left its fiscal year to the server keeps that year, whatever month was last used here.
  const month = run?.request.fiscal_year_start;
  const submitted = { ...run?.submitted_request, ...(month && { fiscal_year_start: month }) };
  if (run?.kind === kind) {
    // A family that was left to the server starts as the one that the run used.
    const { model } = run.submitted_request;
    const settled = model && { model: { ...model, family: model.family ?? run.request.model.family } };
    return { request: { ...submitted, ...settled }, series };
  }
  // Another kind's own settings would be refused, so only its series and what the form names carry over.
  const choices = run ? choicesOf(run) : series.map(({ name }) => ({ name }));
  const inherited = Object.entries(submitted).filter(([key]) => FORMS.get(kind)?.inherits?.includes(key));
  const adapted = run && FORMS.get(kind)?.adapts?.(run.request, run.kind);
  return {
    request: { ...FORMS.get(kind)?.fresh, ...Object.fromEntries(inherited), ...adapted, series: choices },
    series,
    imported: state?.imported,
  };
}

/**
 * A logarithm that the server chose stays open. Where it chose none, some kinds would not do so by themselves.
 * @param {Run} run
 */
function choicesOf({ request, submitted_request: submitted }) {
  return request.series.map((/** @type {Record<string, any>} */ choice, /** @type {number} */ place) =>
    choice.transform === "log" ? { ...choice, transform: submitted.series[place]?.transform } : choice,
  );
}
