/** Saving a series that a run (`?from=RUN`) made. */

import { get, post } from "../api.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { formatPeriod } from "../format.js";
import { fieldGrid, formPart, selectField, textField } from "../forms/fields.js";
import { requestForm } from "../forms/request-form.js";
import { navigate } from "../router.js";
import { bodyOf } from "../schema.js";

/** @import { Output, Run } from "../types.js" */

const TITLE = "Save as series";
const ABOUT =
  "It can then be a driver or a leading series. It is estimated again whenever this run's inputs change, " +
  "and a backtest rebuilds it from the data up to each origin.";

/** @type {import("../router.js").Page} */
export async function saveSeriesPage({ query, signal }) {
  const path = `/runs/${Number(query.get("from"))}`;
  /** @type {[Run, {items: Output[]}]} */
  const [run, { items }] = await Promise.all([get(path, { signal }), get(`${path}/outputs`, { signal })]);
  const eyebrow = [`Run ${run.id} · ${run.title}`, items.some((one) => one.simulated) && simulatedBadge()];
  const header = pageHeader({ title: TITLE, eyebrow, text: run.summary });
  if (items.length === 0) {
    const back = el("a", { class: "button", href: `#${path}` }, "Open the run");
    return { title: TITLE, content: [header, emptyState("No series", "This run has made none.", back)] };
  }
  return { title: TITLE, content: [header, saveForm(run, items)] };
}

/**
 * @param {Run} run
 * @param {Output[]} outputs
 */
function saveForm(run, outputs) {
  const output = selectField({
    name: "output",
    label: "Series",
    wide: true,
    value: (outputs.find((one) => one.saved_as.length === 0) ?? outputs[0]).name,
    choices: outputs.map(({ name, title }) => [name, title || name]),
  });
  const name = textField({
    ...bodyOf("POST /series").at("name"),
    label: "Name",
    hint: "As forms will list it.",
    wide: true,
  });
  let suggested = "";

  function describe() {
    const chosen = outputs.find((one) => one.name === output.input.value) ?? outputs[0];
    const { periods, values, unit, saved_as } = chosen;
    output.help.textContent = [
      `${formatPeriod(periods[0])} to ${formatPeriod(periods[periods.length - 1])}${unit && `, ${unit}`}.`,
      values.some((value) => value <= 0) &&
        "Not all its values are above zero, so use it without a logarithm.",
      saved_as.length > 0 && `Already saved as ${saved_as.map((one) => one.name).join(", ")}.`,
    ]
      .filter(Boolean)
      .join(" ");
    if (name.input.value !== suggested) return;
    suggested = `${run.inputs[0]?.name ?? run.kind}_${chosen.name}`.slice(0, name.input.maxLength);
    name.input.value = suggested;
  }

  output.input.addEventListener("change", describe);
  describe();
  return requestForm(formPart("Series", ABOUT, fieldGrid(output, name)), "Save the series", async () => {
    const recipe = { kind: "run", run_id: run.id, output: output.input.value };
    const { id } = await post("/series", { name: name.value(), recipe });
    navigate(`/series/${id}`);
  });
}
