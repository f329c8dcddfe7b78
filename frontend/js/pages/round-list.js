/** Every round, newest first, with how it has fared. */

import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { ROUND_COLUMNS } from "../rounds/lists.js";

/** @type {import("../router.js").Page} */
export function roundListPage(visit) {
  const list = pagedList({
    visit,
    path: "/rounds",
    label: "Rounds",
    columns: ROUND_COLUMNS,
    filters: [
      el("input", { type: "search", name: "q", placeholder: "Search", "aria-label": "Search rounds" }),
    ],
    empty: emptyState("No rounds yet", "Press Freeze as round on a forecast's or an outlook's page."),
  });
  const text =
    "A round is a forecast frozen under a name, with its scenarios and adjustments. New data never alter it.";
  const actions = [
    el("a", { class: "button primary", href: "#/rounds/compare" }, "Compare rounds"),
    el("a", { class: "button", href: "#/new/revision" }, "Explain a change between any two runs"),
  ];
  return { title: "Rounds", content: [pageHeader({ title: "Rounds", text, actions }), list.element] };
}
