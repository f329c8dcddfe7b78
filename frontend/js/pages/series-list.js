/** Every stored series, and the place to import more. */

import { pageHeader, simulatedBadge } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { importNotice, uploadZone } from "../components/upload.js";
import { el, fill } from "../dom.js";
import { capitalise, formatPeriod, formatTime } from "../format.js";
import { navigate } from "../router.js";

/** @type {import("../components/paged-list.js").ListColumn<import("../types.js").Series>[]} */
const COLUMNS = [
  {
    label: "Series",
    cell: ({ id, name, title, unit, simulated }) => [
      el("a", { href: `#/series/${id}` }, name),
      simulated && simulatedBadge(),
      el("p", { class: "hint" }, [title !== name && title, unit].filter(Boolean).join(" · ")),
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
  const notice = el("div", { class: "stack" });
  const upload = uploadZone((imported) => {
    const onclick = () => navigate("/new/forecast", { imported });
    const next = el("button", { type: "button", class: "link", onclick }, "Start a forecast");
    fill(notice, importNotice(imported, next));
    list.reload();
  });
  const text = "An import that changes a series adds a vintage. Nothing is overwritten.";
  return {
    title: "Series",
    content: [
      pageHeader({ title: "Series", text }),
      el("div", { class: "stack" }, upload, notice, list.element),
    ],
  };
}
