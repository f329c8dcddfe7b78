/** How far ahead a forecast goes: whole fiscal years, or else a number of periods. */

import { numberField } from "./fields.js";

/** What a new forecast starts from. A budget covers this fiscal year and the next four. */
export const BUDGET_YEARS = { years: 4 };

/**
 * The server refuses the two together unless they agree, so filling one empties the other.
 * @param {import("../schema.js").At} at
 */
export function reachFields(at) {
  const years = numberField({ ...at("years"), label: "Years after this one" });
  const horizon = numberField({
    ...at("horizon"),
    value: at("years").value == null ? at("horizon").value : null,
    label: "Periods ahead",
    hint: "In place of whole years.",
  });

  function describe() {
    const count = years.value();
    const reach = count ? `This year and the next${count > 1 ? ` ${count}` : ""}.` : "This year alone.";
    const blank = horizon.value() ? "" : "Blank for this year and the next two.";
    years.help.textContent = count === undefined ? blank : reach;
  }

  for (const [own, other] of [
    [years, horizon],
    [horizon, years],
  ]) {
    own.input.addEventListener("input", () => {
      if (own.input.value) other.input.value = "";
      other.input.setCustomValidity("");
      describe();
    });
  }
  describe();
  return {
    fields: [years, horizon],
    /** An inherited count of months would mean something else in quarters. */
    forgetPeriods() {
      if (!horizon.value()) return;
      horizon.forget();
      if (!horizon.value()) years.input.value = String(BUDGET_YEARS.years);
      describe();
    },
    value: () => ({ years: years.value(), horizon: horizon.value() }),
  };
}
