/** Who changed what, and when. */

import { may } from "../access/session.js";
import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { formatTime } from "../format.js";
import { select } from "../forms/fields.js";

/**
 * @typedef {object} Entry
 * @property {string} created_at
 * @property {string} actor
 * @property {string} summary
 * @property {string | null} link
 * @property {{author?: string, reason?: string}} details
 */

const WORK = {
  "": "Everything",
  import: "Imports",
  series: "Series",
  adjustment: "Adjustments",
  outlook: "Outlooks",
  round: "Rounds",
  source: "Sources",
};
const ACCOUNTS = { account: "Accounts", token: "Tokens" };

/** @type {import("../components/paged-list.js").ListColumn<Entry>[]} */
const COLUMNS = [
  { label: "When", cell: (entry) => formatTime(entry.created_at), class: "period" },
  { label: "Who", cell: (entry) => entry.actor },
  {
    label: "What",
    cell: ({ summary, link, details: { author, reason } }) => [
      link ? el("a", { href: `#${link}` }, summary) : summary,
      el("p", { class: "hint" }, [author && `Author: ${author}`, reason].filter(Boolean).join(" · ")),
    ],
  },
];

/** @type {import("../router.js").Page} */
export function auditPage(visit) {
  const topics = Object.entries({ ...WORK, ...(may("admin") ? ACCOUNTS : {}) });
  const list = pagedList({
    visit,
    path: "/audit",
    label: "Audit trail",
    columns: COLUMNS,
    filters: [
      el("input", { type: "search", name: "q", placeholder: "Search", "aria-label": "Search the trail" }),
      select(topics, "", { name: "topic", "aria-label": "Topic" }),
    ],
    empty: emptyState("Nothing yet", "Imports, adjustments, rounds and other changes will appear here."),
  });
  const [title, text] = ["Audit trail", "Who changed what, newest first. An entry cannot be altered."];
  return { title, content: [pageHeader({ title, text }), list.element] };
}
