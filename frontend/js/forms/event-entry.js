/** One dated event, which shows only the fields of its kind. */

import {
  checkGroup,
  choiceField,
  fieldGrid,
  numberField,
  periodField,
  textField,
  valuesOf,
} from "./fields.js";

/** @import { Place } from "../schema.js" */
/** @typedef {Record<string, [label: string, hint: string]>} Captions By field. */

const IN_UNITS =
  "Per cent, or an amount if the series is not logged, as with zeros or refunds. Blank to estimate it.";
/** @type {Captions} */
const MOVES = {
  size: ["Size", IN_UNITS],
  series: ["Series that it moves", "With none ticked, all of them, or the target if a size is given."],
};
/** @type {Captions} */
const REPAIRS = { series: ["Series to correct", "With none ticked, the target."] };

/** @type {Record<string, {title: string, about: string, shows: Captions}>} */
const KINDS = {
  pulse: {
    title: "Pulse: one period",
    about: "A one-off that says nothing about later periods.",
    shows: MOVES,
  },
  step: {
    title: "Step: lasting",
    about: "A change in level from then on, such as a new rate.",
    shows: MOVES,
  },
  brought_forward: {
    title: "Brought forward",
    about: "A rush to beat a change, and a lull after it.",
    shows: { ...MOVES, payback: ["Periods of payback", "How long the lull lasts."] },
  },
  temporary: {
    title: "Temporary measure",
    about: "A change with an end date, such as a tax holiday.",
    shows: {
      ...MOVES,
      end: ["Until", "Its last period."],
      rush: ["Rush before it ends", "Measured as the size is. 0 for none, or blank to estimate it."],
      payback: ["Periods of payback", "How long the lull after the rush lasts."],
    },
  },
  deferred: {
    title: "Payment deferred",
    about: "Tax that is put off, and comes in later.",
    shows: {
      end: ["Until", "The last period put off. Blank for just one."],
      due: ["Paid in", "When the money comes in."],
      size: ["Per cent put off", "Blank to take it from the shortfall in collections."],
    },
  },
  ordinary: {
    title: "Take at face value",
    about: "The period counts in full, however unusual it looks.",
    shows: {},
  },
  units: {
    title: "Change of units",
    about: "Values from then on are put back into the earlier units.",
    shows: {
      ...REPAIRS,
      size: ["Times larger", "1000 if millions became thousands, 0.001 for the reverse."],
    },
  },
  year_to_date: {
    title: "Year-to-date totals",
    about: "The values are running totals. Date it in any period in which they start again.",
    shows: REPAIRS,
  },
};
/** @type {Record<string, string>} */
const REQUIRED = { temporary: "end", deferred: "due", units: "size" };
const WORDING = Object.fromEntries(Object.entries(KINDS).map(([kind, { title }]) => [kind, title]));

/**
 * @param {Place} event
 * @param {string[]} names
 * @returns {import("./entry-list.js").Entry}
 */
export function eventEntry({ at }, names) {
  const period = periodField({ ...at("period"), label: "When", hint: "Such as 2016-03, 2016-Q1 or 2016." });
  const kind = choiceField({ ...at("kind"), label: "Kind", wording: WORDING });
  const name = textField({ ...at("name"), label: "Name" });
  const series = checkGroup({ ...at("series"), label: "", choices: names.map((one) => [one, one]) });
  const own = {
    end: periodField({ ...at("end"), label: "" }),
    due: periodField({ ...at("due"), label: "" }),
    size: numberField({ ...at("size"), label: "" }),
    rush: numberField({ ...at("rush"), label: "" }),
    payback: numberField({ ...at("payback"), label: "" }),
    series,
  };

  function show() {
    const chosen = String(kind.value());
    const { about, shows } = KINDS[chosen] ?? { about: "", shows: MOVES };
    kind.help.textContent = about;
    for (const [key, { element, input, caption, help }] of Object.entries(own)) {
      element.hidden = input.disabled = !(key in shows);
      input.toggleAttribute("required", REQUIRED[chosen] === key);
      [caption.textContent, help.textContent] = shows[key] ?? ["", ""];
    }
  }

  kind.input.addEventListener("change", show);
  show();
  return {
    title: "Event",
    content: fieldGrid(period, kind, name, ...Object.values(own)),
    follow: (chosen) => series.offer(chosen.map((one) => [one, one])),
    value: () => valuesOf({ period, kind, name, ...own }),
  };
}
