/** Renaming, describing and deleting a series. */

import { patch, remove } from "../api.js";
import { attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { fieldGrid, textField } from "../forms/fields.js";
import { navigate } from "../router.js";

/** @param {import("../types.js").SeriesDetail} series */
export function editForm(series) {
  const path = `/series/${series.id}`;
  const name = textField({ name: "name", label: "Name", value: series.name });
  const title = textField({ name: "title", label: "Title", value: series.title, wide: true });
  const hint = "A label only: the values stay as they are.";
  const unit = textField({ name: "unit", label: "Unit", value: series.unit, hint });
  name.input.required = true;
  const errors = el("div");
  const question = el("div");
  const save = el("button", { type: "submit", class: "button primary" }, "Save");

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    attempt(save, errors, async () => {
      await patch(path, { name: name.input.value, title: title.input.value, unit: unit.input.value });
      navigate(path);
    });
  }

  function askToDelete() {
    const sure = el("button", { type: "button", class: "button" }, "Delete it");
    sure.addEventListener("click", () =>
      attempt(sure, errors, async () => {
        await remove(path);
        navigate("/series");
      }),
    );
    const text = `Delete ${series.name}? It leaves the list for good. Finished runs keep the data that they used.`;
    fill(question, el("div", { class: "callout warning", role: "alert" }, el("p", {}, text), sure));
  }

  const deletion = el(
    "button",
    { type: "button", class: "button", onclick: askToDelete },
    "Delete the series",
  );
  return el(
    "form",
    { class: "stack series-edit", onsubmit },
    fieldGrid(name, title, unit),
    el("div", { class: "actions" }, save, deletion),
    question,
    errors,
  );
}
