/** The periods that a run may use. */

import { el } from "../dom.js";
import { formatPeriod } from "../format.js";
import { periodField } from "./fields.js";

/** @import { Series } from "../types.js" */

/** @param {Record<string, any>} request */
export function sampleSpan(request) {
  const hint = "Blank for all that the series share.";
  const start = periodField({ name: "start", label: "First period", hint, value: request.start });
  const end = periodField({ name: "end", label: "Last period", hint, value: request.end });
  const warning = el("p", { class: "callout warning", hidden: true });
  let available = "";

  // An earlier run's end is stored filled in, so running it again would quietly ignore newer data.
  function warnOfUnusedData() {
    const last = end.value();
    warning.hidden = !(last?.length === available.length && last < available);
    warning.textContent =
      `The sample ends in ${formatPeriod(last ?? "")}, but the data run to ${formatPeriod(available)}. ` +
      "Clear the last period to use them all.";
  }

  /** @param {Series[]} series */
  function describe(series) {
    available = series.map((one) => one.end).sort()[0] ?? "";
    start.input.placeholder =
      series
        .map((one) => one.start)
        .sort()
        .at(-1) ?? "";
    end.input.placeholder = available;
    warnOfUnusedData();
  }

  end.input.addEventListener("change", warnOfUnusedData);
  return {
    fields: [start, end],
    warning,
    describe,
    /** An inherited span belongs to the earlier run's series. */
    forget() {
      start.forget();
      end.forget();
    },
    value: () => ({ start: start.value(), end: end.value() }),
  };
}
