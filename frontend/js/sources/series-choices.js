/** Which of a source's series to store, and under which names. */

import { listTable } from "../components/paged-list.js";
import { el, fill } from "../dom.js";
import { capitalise, formatSpan } from "../format.js";

/** @import { Choice } from "./model.js" */
/** @typedef {Choice & {title?: string, unit?: string, start?: string, end?: string}} Offer */

const MOST_SHOWN = 15;

/**
 * @param {Offer} offer
 * @param {import("../schema.js").Place} place Holds the choice, if the series is chosen.
 */
function row(offer, { at, value: choice }) {
  const label = [offer.name, offer.frequency].filter(Boolean).join(", ");
  const box = el("input", { type: "checkbox", checked: Boolean(choice), "aria-label": `Store ${label}` });
  const name = el("input", {
    type: "text",
    value: choice?.store_as,
    placeholder: offer.name,
    maxlength: at("store_as").rules.maxLength,
    "aria-label": `Name for ${label}`,
    oninput: () => {
      box.checked = true;
    },
  });
  return { offer, box, name };
}

/** @type {import("../components/paged-list.js").ListColumn<ReturnType<typeof row>>[]} */
const COLUMNS = [
  {
    label: "Series",
    cell: ({ offer: { name, title, unit }, box }) => [
      el("label", {}, box, name),
      el("p", { class: "hint" }, [title !== name && title, unit].filter(Boolean).join(" · ")),
    ],
  },
  { label: "Frequency", cell: ({ offer }) => capitalise(offer.frequency ?? "any") },
  {
    label: "Periods",
    cell: ({ offer: { start, end } }) => start && end && formatSpan({ start, end }),
    class: "period",
  },
  { label: "Store as", cell: ({ name }) => name },
];

/** @param {import("../schema.js").Place} list */
export function seriesChoices({ item, value: chosen = [] }) {
  let rows = /** @type {Choice[]} */ (chosen).map((choice) => row(choice, item(choice)));
  const search = el("input", { type: "search", placeholder: "Search", "aria-label": "Search these series" });
  const table = el("div", { class: "stack" });

  function show() {
    const text = search.value.trim().toLowerCase();
    const matching = rows.filter(({ offer }) => `${offer.name} ${offer.title}`.toLowerCase().includes(text));
    const shown = matching.filter(({ box }, index) => box.checked || index < MOST_SHOWN);
    const more =
      shown.length < rows.length && `Showing ${shown.length} of ${rows.length}. Search for others.`;
    search.hidden = rows.length <= 10;
    fill(table, shown.length > 0 && listTable("Series", COLUMNS, shown), el("p", { class: "hint" }, more));
  }

  /** @returns {Choice[]} */
  function value() {
    const ticked = rows.filter(({ box }) => box.checked);
    return ticked.map(({ offer, name }) => ({
      name: offer.name,
      frequency: offer.frequency,
      store_as: name.value.trim() || null,
    }));
  }

  /**
   * A chosen series that is no longer on offer stays, so that its loss is never silent.
   * @param {Offer[]} offers
   */
  function offer(offers) {
    const before = value();
    /** @type {(choice: Choice, one: Offer) => boolean} */
    const same = (choice, one) =>
      choice.name === one.name && [one.frequency, null, undefined].includes(choice.frequency);
    const lost = before.filter((choice) => !offers.some((one) => same(choice, one)));
    rows = [...lost, ...offers].map((one) => row(one, item(before.find((choice) => same(choice, one)))));
    search.value = "";
    show();
  }

  search.addEventListener("input", show);
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  show();
  return { element: el("div", { class: "stack" }, search, table), offer, value };
}
