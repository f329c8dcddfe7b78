/** Every stored series, and the place to import more. */

import { pageHeader, simulatedBadge } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { dropZone } from "../components/upload.js";
import { el } from "../dom.js";
import { capitalise, formatPeriod, formatTime } from "../format.js";
import { navigate } from "../router.js";
import { heldList } from "../series/held.js";

/** @type {import("../components/paged-list.js").ListColumn<import("../types.js").Series>[]} */
const COLUMNS = [
  {
    label: "Series",
    cell: ({ id, name, title, unit, simulated, derived }) => [
      el("a", { href: `#/series/${id}` }, name),
      simulated && simulatedBadge(),
      el(
        "p",
        { class: "hint" },
        [title !== name && title, unit, derived && "derived"].filter(Boolean).join(" · "),
      ),
    ],
  },
  { label: "Frequency", cell: (series) => capitalise(series.frequency) },
  { label: "From", cell: (series) => formatPeriod(series.start), class: "period" },
  { label: "To", cell: (series) => formatPeriod(series.end), class: "period" },
  { label: "Vintage", cell: (series) => String(series.vintage), class: "numeric" },
  { label: "Updated", cell: (series) => formatTime(series.updated_at), class: "numeric" },
];

/** @type {import("../router.js").Page} */
export function seriesListPage(visit) {
  const list = pagedList({
    visit,
    path: "/series",
    label: "Series",
    columns: COLUMNS,
    filters: [
      el("input", { type: "search", name: "q", placeholder: "Search", "aria-label": "Search series" }),
    ],
    empty: emptyState("No series yet", "Import a file of revenue and its drivers to begin."),
  });
  const upload = dropZone((files) => navigate("/series/import", { files }));
  const text = "An import that changes a series adds a vintage. Nothing is overwritten.";
  const actions = [
    el("a", { class: "button", href: "#/series/derive" }, "Derive a series"),
    el("a", { class: "button primary", href: "#/series/import" }, "Import data"),
  ];
  return {
    title: "Series",
    content: [
      pageHeader({ title: "Series", text, actions }),
      el("div", { class: "stack" }, heldList(visit.signal), upload, list.element),
    ],
  };
}
