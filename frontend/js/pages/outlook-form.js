/** Saving a forecast as an outlook (`?from=RUN`), starting one afresh, and editing one. */

import { get, patch, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { fieldGrid, formPart, textField } from "../forms/fields.js";
import { forecastForm } from "../forms/forecast.js";
import { requestForm } from "../forms/request-form.js";
import { navigate } from "../router.js";
import { bodyOf, requestOf } from "../schema.js";

/** @import { Outlook } from "../outlooks/types.js" */
/** @import { Run, Series } from "../types.js" */

const ABOUT = "It runs again whenever one of its series changes, and the overview shows its latest numbers.";

/** @type {import("../router.js").Page} */
export async function newOutlookPage({ query, signal }) {
  const from = query.get("from");
  /** @type {Run | null} */
  const run = from ? await get(`/runs/${Number(from)}`, { signal }) : null;
  const name = nameField(run?.title.replace(/^Forecast: /, ""));
  const settings = run ? null : settingsForm({ ...forecastForm.fresh, series: [] }, []);
  const form = requestForm([name.part, settings?.content], "Save the outlook", async () => {
    const origin = run ? { run_id: run.id } : { request: settings?.request() };
    const { id } = await post("/outlooks", { name: name.value(), ...origin });
    navigate(`/outlooks/${id}`);
  });
  const title = run ? "Save as outlook" : "New outlook";
  const eyebrow = run && `With the series and settings of run ${run.id}`;
  return { title, content: [pageHeader({ title, eyebrow, text: ABOUT }), form] };
}

/** @type {import("../router.js").Page} */
export async function editOutlookPage({ params, signal }) {
  const path = `/outlooks/${params.id}`;
  /** @type {Outlook} */
  const outlook = await get(path, { signal });
  /** @type {Series[]} */
  const series = await Promise.all(outlook.series.map(({ id }) => get(`/series/${id}`, { signal })));
  const name = nameField(outlook.name);
  const settings = settingsForm(outlook.request, series);
  const form = requestForm([name.part, settings.content], "Save the changes", async () => {
    await patch(path, { name: name.value(), request: { ...outlook.request, ...settings.request() } });
    navigate(path);
  });
  const text = "Changed settings run at once. Earlier runs stay as they are.";
  const header = pageHeader({ title: outlook.name, eyebrow: "Edit outlook", text });
  return { title: `Edit ${outlook.name}`, content: [header, form] };
}

/** @type {(request: Record<string, any>, series: Series[]) => ReturnType<typeof forecastForm.build>} */
const settingsForm = (request, series) =>
  forecastForm.build({ request, series, at: requestOf("forecast", request).at });

/** @param {string} [value] */
function nameField(value) {
  const field = textField({ ...bodyOf("POST /outlooks").at("name"), label: "Name", value, wide: true });
  return {
    part: formPart("Outlook", "Its name on the overview and in notices.", fieldGrid(field)),
    value: field.value,
  };
}
