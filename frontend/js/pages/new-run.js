/** Any kind's form. `?from=RUN` starts from an earlier run, and `?series=ID` from a series. */

import { get } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { notFoundPage } from "../components/states.js";
import { FORMS } from "../forms/index.js";
import { requestForm } from "../forms/request-form.js";
import { startRun } from "../runs.js";

/** @import { Run, Series } from "../types.js" */

/** @type {import("../router.js").Page} */
export async function newRunPage(visit) {
  const { kind } = visit.params;
  const definition = FORMS.get(kind);
  if (!definition) return notFoundPage();
  const draft = await loadDraft(kind, visit);
  const { content, request } = definition.build(draft);
  const submit = () => startRun(kind, { ...draft.request, ...request() });
  const form = requestForm(content, definition.submit, submit);

  const title = `New ${definition.title.toLowerCase()}`;
  const from = visit.query.get("from");
  const eyebrow = from && `Starting from run ${from}`;
  return { title, content: [pageHeader({ title, eyebrow, text: definition.description }), form] };
}

/**
 * @param {string} kind
 * @param {import("../router.js").Visit} visit
 * @returns {Promise<import("../forms/index.js").Draft>}
 */
async function loadDraft(kind, { query, state, signal }) {
  const from = query.get("from");
  /** @type {Run | null} */
  const run = from ? await get(`/runs/${Number(from)}`, { signal }) : null;
  const ids = run ? run.inputs.map((input) => input.series_id) : query.getAll("series").map(Number);
  /** @type {Series[]} */
  const series = await Promise.all(ids.map((id) => get(`/series/${id}`, { signal })));
  if (run?.kind === kind) return { request: run.submitted_request, series };
  // Another kind's own settings would be refused, so only its series and what the form names carry over.
  const choices = run?.request.series ?? series.map(({ name }) => ({ name }));
  const inherited = Object.entries(run?.submitted_request ?? {}).filter(([key]) =>
    FORMS.get(kind)?.inherits?.includes(key),
  );
  return {
    request: { ...Object.fromEntries(inherited), series: choices },
    series,
    imported: state?.imported,
  };
}
