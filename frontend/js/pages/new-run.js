/** Any kind's form. `?from=RUN` starts from an earlier run, and `?series=ID` from a series. */

import { ApiError, get } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt, notFoundPage } from "../components/states.js";
import { el, unfold } from "../dom.js";
import { FORMS } from "../forms/index.js";
import { startRun } from "../runs.js";

/** @import { Problem, Run, Series } from "../types.js" */

/** @type {import("../router.js").Page} */
export async function newRunPage(visit) {
  const { kind } = visit.params;
  const definition = FORMS.get(kind);
  if (!definition) return notFoundPage();
  const draft = await loadDraft(kind, visit);
  const { content, request } = definition.build(draft);
  const errors = el("div");
  const button = el("button", { type: "submit", class: "button primary large" }, definition.submit);
  const ending = el("div", { class: "stack" }, errors, el("div", { class: "actions" }, button));
  const form = el("form", {}, content, el("div", { class: "form-part submit" }, ending));

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    for (const marked of form.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    const error = await attempt(button, errors, () => startRun(kind, { ...draft.request, ...request() }));
    if (!(error instanceof ApiError)) return;
    markFaults(form, error.problem);
    ending.scrollIntoView({ block: "nearest" });
  });
  // The browser cannot point at an invalid input inside a closed fold.
  form.addEventListener("invalid", (event) => unfold(/** @type {Element} */ (event.target)), true);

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
  if (run?.kind === kind) return { request: run.request, series };
  // Another kind's own settings would be refused, so only its series and what the form names carry over.
  const choices = run?.request.series ?? series.map(({ name }) => ({ name }));
  const inherited = Object.entries(run?.request ?? {}).filter(([key]) =>
    FORMS.get(kind)?.inherits?.includes(key),
  );
  return {
    request: { ...Object.fromEntries(inherited), series: choices },
    series,
    imported: state?.imported,
  };
}

/**
 * @param {HTMLFormElement} form
 * @param {Problem} problem
 */
function markFaults(form, { field, series, errors = [] }) {
  const paths = [field, ...errors.map((error) => error.field)];
  for (const element of form.querySelectorAll("[name], [data-series]")) {
    const name = element.getAttribute("name");
    const atFault = name
      ? paths.includes(name) && !(series && name === "series")
      : element.getAttribute("data-series") === series;
    if (!atFault) continue;
    element.setAttribute("aria-invalid", "true");
    unfold(element);
  }
}
