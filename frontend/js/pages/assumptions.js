/** Scenarios, adjustments and official figures, for a forecast or an outlook. `?part=` goes to one of them. */

import { get, patch } from "../api.js";
import { assumptionsForm } from "../assumptions/form.js";
import { pageHeader } from "../components/headers.js";
import { notFoundPage } from "../components/states.js";
import { underPresentNames } from "../forms/renamed.js";
import { requestForm } from "../forms/request-form.js";
import { navigate } from "../router.js";
import { startRun } from "../runs.js";

const TITLE = "Scenarios, adjustments and the budget";

/** @type {import("../router.js").Page} */
export async function runAssumptionsPage({ params, query, signal }) {
  const path = `/runs/${params.id}`;
  const original = await get(path, { signal });
  if (original.kind !== "forecast") return notFoundPage();
  const [{ run, renamed }, result] = await Promise.all([
    underPresentNames(original, signal),
    get(`${path}/result`, { signal }),
  ]);
  for (const series of result.history.series) series.name = renamed.get(series.name) ?? series.name;
  const central = Object.entries(result.forecast.central);
  result.forecast.central = Object.fromEntries(
    central.map(([name, row]) => [renamed.get(name) ?? name, row]),
  );
  const form = assumptionsForm(run.submitted_request, result, run.request.currency ?? "");
  const submit = () => startRun("forecast", { ...run.submitted_request, ...form.value() });
  const text = "This makes a new run on the latest data, with the same settings.";
  const header = pageHeader({ title: TITLE, eyebrow: `Starting from run ${run.id}`, text });
  return {
    title: TITLE,
    content: [header, requestForm(form.content, "Run the forecast", submit)],
    onShown: () => form.reveal(query.get("part")),
  };
}

/** @type {import("../router.js").Page} */
export async function outlookAssumptionsPage({ params, query, signal }) {
  const path = `/outlooks/${params.id}`;
  /** @type {import("../outlooks/types.js").Outlook} */
  const { name, request, latest } = await get(path, { signal });
  if (!latest) {
    const text = "These need a baseline. Come back once the outlook has a forecast.";
    return { title: TITLE, content: pageHeader({ title: TITLE, eyebrow: name, text }) };
  }
  const result = await get(`/runs/${latest.id}/result`, { signal });
  const form = assumptionsForm(request, result, latest.headline.currency);
  const submit = async () => {
    await patch(path, { request: { ...request, ...form.value() } });
    navigate(path);
  };
  const text = "They are saved in the outlook, which runs at once and applies them to every later run.";
  return {
    title: TITLE,
    content: [
      pageHeader({ title: TITLE, eyebrow: name, text }),
      requestForm(form.content, "Save and run", submit),
    ],
    onShown: () => form.reveal(query.get("part")),
  };
}
