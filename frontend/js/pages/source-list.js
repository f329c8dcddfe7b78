/** Every source, and how it stands. */

import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { formatTime, MISSING } from "../format.js";
import { describeLocation, outcomeBadge } from "../sources/model.js";

/** @import { Source } from "../sources/model.js" */

/** @param {string | null} timestamp */
const time = (timestamp) => (timestamp ? formatTime(timestamp) : MISSING);

/** @type {import("../components/paged-list.js").ListColumn<Source>[]} */
const COLUMNS = [
  {
    label: "Source",
    cell: ({ id, name, location }) => [
      el("a", { href: `#/sources/${id}` }, name),
      el("p", { class: "hint breakable" }, describeLocation(location)),
    ],
  },
  {
    label: "Last check",
    cell: ({ checking, last_check, failure }) => [
      checking ? outcomeBadge("pending") : last_check ? outcomeBadge(last_check.outcome) : "None yet",
      failure && el("p", { class: "hint" }, failure),
    ],
  },
  { label: "Series", cell: (source) => String(source.stored_series.length), class: "numeric" },
  { label: "Last success", cell: (source) => time(source.last_success_at), class: "numeric" },
  { label: "Next refresh", cell: (source) => time(source.next_refresh_at), class: "numeric" },
];

/** @type {import("../router.js").Page} */
export function sourceListPage(visit) {
  const list = pagedList({
    visit,
    path: "/sources",
    label: "Sources",
    columns: COLUMNS,
    filters: [],
    empty: emptyState("No sources yet", "Add the ABS, the RBA, the ONS, FRED, a web address or a folder."),
    changing: (source) => source.checking || source.schedule !== null,
  });
  const actions = el("a", { class: "button primary", href: "#/sources/new" }, "Add a source");
  const text = "A source fetches its series on a schedule. Each release becomes a new vintage.";
  return { title: "Sources", content: [pageHeader({ title: "Sources", text, actions }), list.element] };
}
