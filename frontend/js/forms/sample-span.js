/** The periods that a run may use. */

import { el } from "../dom.js";
import { formatPeriod } from "../format.js";
import { periodField } from "./fields.js";

/** @import { Series } from "../types.js" */

/** @param {import("../schema.js").At} at */
export function sampleSpan(at) {
  const hint = "Blank for all that the series share.";
  const start = periodField({ ...at("start"), label: "First period", hint });
  const end = periodField({ ...at("end"), label: "Last period", hint });
  const warning = el("p", { class: "callout warning", hidden: true });

  // An earlier run's end is stored filled in, so running it again would quietly ignore newer data.
  function warnOfUnusedData() {
    const [last, available] = [end.value(), end.input.placeholder];
    warning.hidden = !(last?.length === available.length && last < available);
    warning.textContent =
      `The sample ends in ${formatPeriod(last ?? "")}, but the data run to ${formatPeriod(available)}. ` +
      "Clear the last period to use them all.";
  }

  /**
   * Follows a change of series. An inherited limit that was only the edge of the data is dropped.
   * @param {Series[]} series
   */
  function follow(series) {
    for (const field of [start, end]) if (field.value() === field.input.placeholder) field.forget();
    // The sample is dated as the target is.
    const alike = series.filter(({ frequency }) => frequency === series[0].frequency);
    const [starts, ends] = [alike.map((one) => one.start).sort(), alike.map((one) => one.end).sort()];
    start.input.placeholder = starts.at(-1) ?? "";
    end.input.placeholder = ends[0] ?? "";
    warnOfUnusedData();
  }

  end.input.addEventListener("change", warnOfUnusedData);
  return { fields: [start, end], warning, follow, value: () => ({ start: start.value(), end: end.value() }) };
}
