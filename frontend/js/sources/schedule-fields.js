/** A schedule: presets that write the cron expression, and a preview of its next times. */

import { get } from "../api.js";
import { errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { fieldGrid, labelled, numberField, selectField, textField } from "../forms/fields.js";
import { debounce } from "../timing.js";
import { formatDue } from "./model.js";

/** @import { Schedule } from "./model.js" */

/** M and H stand for the time, D for the day of the month and W for the weekday. */
const PRESETS = [
  { id: "often", label: "Every 5 minutes", cron: "*/5 * * * *", wait: 0 },
  { id: "hourly", label: "Every hour", cron: "0 * * * *", wait: 0 },
  { id: "weekdays", label: "Every weekday", cron: "M H * * 1-5", wait: 0 },
  { id: "weekly", label: "Every week", cron: "M H * * W", wait: 0 },
  { id: "monthly", label: "Monthly, on a date", cron: "M H D * *", wait: 72 },
  { id: "last", label: "Monthly, last week", cron: "M H * * WL", wait: 72 },
  { id: "quarterly", label: "Mar, Jun, Sep and Dec", cron: "M H D 3,6,9,12 *", wait: 168 },
];
const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"];
/** @type {Record<string, string>} */
const NUMBERS = { M: "[1-5]?\\d", H: "1?\\d|2[0-3]", D: "[1-9]|1\\d|2[0-8]", W: "[1-5]" };

/** @param {string} cron */
function recognise(cron) {
  for (const { id, cron: template } of PRESETS) {
    const pattern = template.replaceAll("*", "\\*").replace(/[MHDW]/g, (key) => `(?<${key}>${NUMBERS[key]})`);
    const found = new RegExp(`^${pattern}$`).exec(cron);
    if (found) return { id, parts: { ...found.groups } };
  }
  return { id: "custom", parts: {} };
}

/**
 * @param {import("../schema.js").Place} place
 * @param {AbortSignal} signal
 */
export function scheduleFields({ at, value: schedule }, signal) {
  const known = schedule ? recognise(schedule.cron) : { id: "none", parts: {} };
  const { M = "35", H = "11", D = "1", W = "3" } = /** @type {Record<string, string>} */ (known.parts);
  const preset = selectField({
    name: "preset",
    label: "Repeat",
    value: known.id,
    choices: [
      ["none", "Only when I ask"],
      ...PRESETS.map(({ id, label }) => /** @type {[string, string]} */ ([id, label])),
      ["custom", "Custom (cron)"],
    ],
  });
  const clock = el("input", { type: "time", value: `${H.padStart(2, "0")}:${M.padStart(2, "0")}` });
  const time = { ...labelled({ name: "time", label: "Time" }, clock), input: clock };
  const inEveryMonth = { type: "integer", minimum: 1, maximum: 28 };
  const day = numberField({ name: "day", label: "Day of the month", value: Number(D), rules: inEveryMonth });
  const weekday = selectField({
    name: "weekday",
    label: "Weekday",
    value: Number(W),
    choices: WEEKDAYS.map((name, index) => [index + 1, name]),
  });
  const cron = textField({
    ...at("cron"),
    label: "Cron expression",
    hint: "Minute, hour, day, month, weekday.",
    value: schedule?.cron ?? "35 11 * * 1-5",
  });
  const zone = selectField({
    name: "schedule.time_zone",
    label: "Time zone",
    value: schedule?.time_zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    choices: Intl.supportedValuesOf("timeZone").map((name) => [name, name.replaceAll("_", " ")]),
  });
  const wait = numberField({
    ...at("wait_hours"),
    label: "Keep checking for (hours)",
    hint: "Until a new period appears. Enter 0 to check just once.",
    filled: true,
  });
  const recheck = numberField({ ...at("recheck_minutes"), label: "Minutes between checks", filled: true });
  const preview = el("div", { role: "status" });
  const chosen = () => PRESETS.find(({ id }) => id === preset.value());
  let latest = new AbortController();

  function arrange() {
    const template = chosen()?.cron ?? "";
    const on = preset.value() !== "none";
    const [hour, minute] = clock.value.split(":").map(Number);
    // The inputs are read directly, since a field that is about to be shown is still disabled.
    /** @type {Record<string, unknown>} */
    const parts = { M: minute, H: hour, D: day.input.value || undefined, W: weekday.input.value };
    if (template) cron.input.value = template.replace(/[MHDW]/g, (key) => String(parts[key] ?? "?"));
    /** @type {[{element: HTMLElement, input: HTMLInputElement | HTMLSelectElement}, boolean][]} */
    const needed = [
      [time, template.includes("H")],
      [day, template.includes("D")],
      [weekday, template.includes("W")],
      [cron, preset.value() === "custom"],
      [zone, on],
      [wait, on],
      [recheck, on && Number(wait.input.value) > 0],
    ];
    for (const [{ element, input }, shown] of needed) {
      element.hidden = input.disabled = !shown;
      input.required = shown;
    }
  }

  /** @returns {Schedule | null} */
  function value() {
    if (preset.value() === "none") return null;
    const waiting = { wait_hours: wait.value(), recheck_minutes: recheck.value() };
    return { cron: cron.input.value, time_zone: zone.input.value, ...waiting };
  }

  async function showTimes() {
    latest.abort();
    latest = new AbortController();
    const either = AbortSignal.any([signal, latest.signal]);
    const current = value();
    if (!current) return fill(preview);
    try {
      const query = { cron: current.cron, time_zone: current.time_zone };
      /** @type {{description: string, times: string[]}} */
      const { description, times } = await get("/schedules/preview", { query, signal: either });
      const items = times.map((moment) => el("li", {}, formatDue(moment, current.time_zone)));
      const list = el("ul", { class: "plain-list", "aria-label": "Next times" }, items);
      fill(preview, el("div", { class: "callout" }, el("p", {}, el("strong", {}, description)), list));
    } catch (error) {
      if (!either.aborted) fill(preview, errorBox(error));
    }
  }

  preset.input.addEventListener("input", () => {
    wait.input.value = String(chosen()?.wait ?? wait.input.value);
  });
  const grid = fieldGrid(preset, day, weekday, time, cron, zone, wait, recheck);
  grid.addEventListener("input", arrange);
  grid.addEventListener("input", debounce(showTimes));
  arrange();
  showTimes();
  return { element: el("div", { class: "stack" }, grid, preview), value };
}
