/** Every run, newest first. */

import { pageHeader, simulatedBadge, statusBadge } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { formatTime } from "../format.js";
import { select } from "../forms/fields.js";
import { FORMS } from "../forms/index.js";
import { isActive } from "../runs.js";

/** @import { Run } from "../types.js" */
/** @import { Choices } from "../forms/fields.js" */

/** @type {import("../components/paged-list.js").ListColumn<Run>[]} */
const COLUMNS = [
  {
    label: "Analysis",
    cell: (run) => [
      el("a", { href: `#/runs/${run.id}` }, run.title),
      run.inputs.some((input) => input.simulated) && simulatedBadge(),
      el("p", { class: "hint" }, run.summary || run.error?.message),
    ],
  },
  { label: "Status", cell: (run) => statusBadge(run.status) },
  { label: "Submitted", cell: (run) => formatTime(run.created_at), class: "period" },
  { label: "Run", cell: (run) => String(run.id), class: "numeric" },
];

/** @type {Choices} */
const STATUSES = [
  ["", "Any status"],
  ["succeeded", "Finished"],
  ["running", "Running"],
  ["queued", "Queued"],
  ["failed", "Failed"],
  ["cancelled", "Cancelled"],
];

/** @type {import("../router.js").Page} */
export function runListPage(visit) {
  /** @type {Choices} */
  const kinds = [...FORMS].map(([kind, { title }]) => [kind, title]);
  const start = () => [
    el("a", { class: "button primary", href: "#/new/forecast" }, "New forecast"),
    el("a", { class: "button", href: "#/new" }, "Other analyses"),
  ];
  const list = pagedList({
    visit,
    path: "/runs",
    label: "Runs",
    columns: COLUMNS,
    filters: [
      el("input", {
        type: "search",
        name: "q",
        placeholder: "Search",
        "aria-label": "Search runs",
        maxlength: 200,
      }),
      select([["", "Any kind"], ...kinds], "", { name: "kind", "aria-label": "Kind" }),
      select(STATUSES, "", { name: "status", "aria-label": "Status" }),
    ],
    empty: emptyState("No runs yet", "Each analysis that you run is kept here, with its own link.", start()),
    changing: isActive,
  });
  const text = "Each run keeps the data and settings that made it, and never changes.";
  return { title: "Runs", content: [pageHeader({ title: "Runs", text, actions: start() }), list.element] };
}
