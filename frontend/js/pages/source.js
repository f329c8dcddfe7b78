/** One source: how it stands, what it stores, and the history of its checks. */

import { get, post, remove } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { attempt, emptyState } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatTime } from "../format.js";
import { navigate } from "../router.js";
import { describeLocation, formatDue, outcomeBadge } from "../sources/model.js";
import { pause } from "../timing.js";

/** @import { Check, Source } from "../sources/model.js" */

const RELOAD_MS = 1000;
const MOST_SERIES = 30;
const TRIGGERS = { manual: "On request", schedule: "Scheduled", recheck: "Looking again" };

/** @type {import("../components/paged-list.js").ListColumn<Check>[]} */
const COLUMNS = [
  {
    label: "Checked",
    cell: (check) => [formatTime(check.created_at), el("p", { class: "hint" }, TRIGGERS[check.trigger])],
    class: "period",
  },
  { label: "Outcome", cell: (check) => outcomeBadge(check.outcome) },
  {
    label: "Detail",
    cell: ({ message, warnings }) => [message, warnings.map((text) => el("p", { class: "hint" }, text))],
  },
];

/** @param {Source} source */
function standing({ failure, last_check, waiting_until, stored_series }) {
  const holds = stored_series
    .filter(({ held }) => held)
    .map(({ id, name }) =>
      el("p", {}, el("a", { href: `#/series/${id}` }, `Review the held values of ${name}`)),
    );
  const tone = last_check?.outcome === "failed" ? "error" : "warning";
  const waiting =
    waiting_until && `Waiting for the release, until ${formatTime(waiting_until)} at the latest.`;
  return [
    failure && el("div", { class: `callout ${tone}` }, el("p", {}, failure)),
    holds.length > 0 && el("div", { class: "callout warning" }, holds),
    waiting && el("p", { class: "callout" }, waiting),
  ];
}

/** @param {Source} source */
function facts({ schedule, next_refresh_at, last_success_at, stored_series }) {
  const links = stored_series
    .slice(0, MOST_SERIES)
    .map(({ id, name, frequency }) =>
      el("li", { class: "breakable" }, el("a", { href: `#/series/${id}` }, name), ` · ${frequency}`),
    );
  const more = stored_series.length - links.length;
  const next = next_refresh_at ? formatDue(next_refresh_at, schedule?.time_zone) : "Only when you ask";
  /** @type {(title: string, ...content: import("../dom.js").Child[]) => HTMLElement} */
  const part = (title, ...content) => el("section", { class: "stack" }, el("h2", {}, title), content);
  return [
    part("Next refresh", el("p", {}, next), schedule && el("p", { class: "hint" }, schedule.time_zone)),
    part("Last success", el("p", {}, last_success_at ? formatTime(last_success_at) : "None yet")),
    part(
      "Series",
      links.length > 0 ? el("ul", { class: "plain-list" }, links) : el("p", {}, "None yet"),
      more > 0 && el("p", { class: "hint" }, `And ${more} more.`),
    ),
  ];
}

/** @type {import("../router.js").Page} */
export async function sourcePage(visit) {
  const { signal } = visit;
  const path = `/sources/${visit.params.id}`;
  /** @type {Source} */
  const source = await get(path, { signal });
  const [errors, state, aside] = [el("div"), el("div", { class: "stack" }), el("aside", { class: "stack" })];
  const history = pagedList({
    visit,
    path: `${path}/checks`,
    label: "Checks",
    columns: COLUMNS,
    filters: [],
    empty: emptyState("No checks yet", "Refresh now, or wait for the schedule."),
  });
  let shown = "";

  /** @param {Source} latest */
  function show(latest) {
    if (JSON.stringify(latest) === shown) return;
    if (shown) history.reload();
    shown = JSON.stringify(latest);
    fill(state, standing(latest));
    fill(aside, facts(latest));
  }

  async function follow() {
    while (!signal.aborted) {
      // A missed update is made good by the next.
      await pause(RELOAD_MS, signal)
        .then(() => get(path, { signal }))
        .then(show, () => {});
    }
  }

  const refresh = el(
    "button",
    { type: "button", class: "button primary", "data-needs": "analyst" },
    "Refresh now",
  );
  refresh.onclick = () => attempt(refresh, errors, () => post(`${path}/refresh`).then(history.reload));
  const discard = el("button", { type: "button", class: "button", "data-needs": "admin" }, "Delete");
  discard.onclick = () =>
    confirm(`Delete the source "${source.name}" and its checks? Its series are kept.`) &&
    attempt(discard, errors, () => remove(path).then(() => navigate("/sources")));
  const actions = [refresh, el("a", { class: "button", href: `#${path}/edit` }, "Edit"), discard];
  const text = el("span", { class: "breakable" }, describeLocation(source.location));
  show(source);
  follow();
  return {
    title: source.name,
    content: [
      pageHeader({ title: source.name, eyebrow: "Source", text, actions }),
      el(
        "div",
        { class: "with-aside" },
        el("div", { class: "stack" }, errors, state, history.element),
        aside,
      ),
    ],
  };
}
