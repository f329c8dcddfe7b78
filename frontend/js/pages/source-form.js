/** Adding a source, or editing one. */

import { ApiError, get, post, put } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt } from "../components/states.js";
import { el, fill, unfold } from "../dom.js";
import { fieldGrid, folded, formPart, textField } from "../forms/fields.js";
import { navigate } from "../router.js";
import { bodyOf } from "../schema.js";
import { readingFields } from "../series/read-options.js";
import { locationFields } from "../sources/location-fields.js";
import { scheduleFields } from "../sources/schedule-fields.js";
import { seriesChoices } from "../sources/series-choices.js";

/** @type {import("../router.js").Page} */
export async function sourceFormPage({ params, signal }) {
  /** @type {import("../sources/model.js").Source | undefined} */
  const source = params.id ? await get(`/sources/${params.id}`, { signal }) : undefined;
  const { at } = bodyOf("POST /sources", source);
  const name = textField({ ...at("name"), label: "Name", wide: true });
  const location = locationFields(at("location"));
  const reading = readingFields(at("options").at);
  const options = () => Object.fromEntries(reading.map((field) => [field.input.name, field.value()]));
  const choices = seriesChoices(at("series"));
  const schedule = scheduleFields(at("schedule"), signal);
  const [found, errors] = [el("div", { class: "stack" }), el("div")];
  const look = el("button", { type: "button", class: "button", onclick: lookUp }, "Show its series");
  const save = el("button", { class: "button primary large" }, "Save and refresh");

  /** @param {unknown} error */
  function pointAt(error) {
    for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
    const input = error instanceof ApiError && form.elements.namedItem(error.problem.field ?? "");
    if (!(input instanceof HTMLElement)) return;
    input.ariaInvalid = "true";
    unfold(input);
  }

  async function lookUp() {
    if (!location.valid()) return;
    const error = await attempt(look, found, async () => {
      fill(found, el("p", { class: "loading", role: "status" }, "Fetching…"));
      const reply = await post("/sources/preview", { location: location.value(), options: options() });
      choices.offer(reply.series);
      const warnings = reply.warnings.map((/** @type {string} */ text) => el("p", {}, text));
      fill(found, warnings.length > 0 && el("div", { class: "callout warning" }, warnings));
    });
    pointAt(error);
  }

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const body = {
      name: name.value(),
      location: location.value(),
      series: choices.value(),
      options: options(),
      schedule: schedule.value(),
    };
    const error = await attempt(save, errors, async () => {
      const { id } = await (source ? put(`/sources/${source.id}`, body) : post("/sources", body));
      await post(`/sources/${id}/refresh`);
      if (!signal.aborted) navigate(`/sources/${id}`);
    });
    pointAt(error);
  }

  const cancel = el("a", { href: source ? `#/sources/${source.id}` : "#/sources" }, "Cancel");
  const form = el(
    "form",
    { onsubmit },
    formPart(
      "Where",
      "An agency's service, a file on the web, or a folder.",
      fieldGrid(name),
      location.element,
    ),
    formPart(
      "Series",
      "Tick those to store, or none to store all. An existing series' name continues that series.",
      el("div", { class: "actions" }, look),
      found,
      choices.element,
      folded("How to read the file", fieldGrid(...reading)),
    ),
    formPart("Schedule", "Set it just after the release. Daylight saving is followed.", schedule.element),
    el(
      "div",
      { class: "form-part submit" },
      el("div", { class: "stack" }, errors, el("div", { class: "actions" }, save, cancel)),
    ),
  );
  const title = source ? `Edit ${source.name}` : "New source";
  return { title, content: [pageHeader({ title }), form] };
}
