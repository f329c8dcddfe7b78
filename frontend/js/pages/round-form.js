/** Freezing a forecast (`?from=RUN`, with `&outlook=ID` from an outlook's page) as a round. */

import { get, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { fieldGrid, formPart, textField } from "../forms/fields.js";
import { requestForm } from "../forms/request-form.js";
import { navigate } from "../router.js";
import { bodyOf } from "../schema.js";

/** @type {import("../router.js").Page} */
export async function newRoundPage({ query, signal }) {
  /** @type {import("../types.js").Run} */
  const run = await get(`/runs/${Number(query.get("from"))}`, { signal });
  const { at } = bodyOf("POST /rounds");
  const name = textField({ ...at("name"), label: "Name", hint: "Such as 2026-27 Budget.", wide: true });
  const about =
    "If the forecast is not yet an outlook it becomes one, and each refresh is explained against this round.";
  const form = requestForm(formPart("Round", about, fieldGrid(name)), "Freeze the round", async () => {
    const outlook_id = Number(query.get("outlook")) || null;
    const { id } = await post("/rounds", { name: name.value(), run_id: run.id, outlook_id });
    navigate(`/rounds/${id}`);
  });
  const title = "Freeze as round";
  const eyebrow = `Run ${run.id}, with its scenarios and adjustments`;
  return { title, content: [pageHeader({ title, eyebrow, text: run.summary }), form] };
}
