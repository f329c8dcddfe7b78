/** Every outlook, by name. */

import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { OUTLOOK_COLUMNS } from "../outlooks/cells.js";

/** @type {import("../router.js").Page} */
export function outlookListPage(visit) {
  const start = () => el("a", { class: "button primary", href: "#/outlooks/new" }, "New outlook");
  const list = pagedList({
    visit,
    path: "/outlooks",
    label: "Outlooks",
    columns: OUTLOOK_COLUMNS,
    filters: [
      el("input", { type: "search", name: "q", placeholder: "Search", "aria-label": "Search outlooks" }),
    ],
    empty: emptyState("No outlooks yet", "Start one here, or save one from a forecast's page.", start()),
    changing: () => true,
  });
  const text = "An outlook is a saved forecast that runs again whenever one of its series changes.";
  return {
    title: "Outlooks",
    content: [pageHeader({ title: "Outlooks", text, actions: start() }), list.element],
  };
}
