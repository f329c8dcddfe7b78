/** An outlook: its latest forecast, its data, and its runs. It follows new runs by itself. */

import { get, post, remove } from "../api.js";
import { assumptionLinks } from "../assumptions/form.js";
import { latestFindings } from "../components/findings.js";
import { pageHeader, simulatedBadge, statusBadge } from "../components/headers.js";
import { listTable, pagedList } from "../components/paged-list.js";
import { runProgress } from "../components/run-progress.js";
import { alertBox, attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatPeriod, formatTime, MISSING } from "../format.js";
import { failingSources, regimeCell, revisionLink, yearsCell } from "../outlooks/cells.js";
import { feedSection } from "../outlooks/feeds.js";
import { watch } from "../outlooks/watch.js";
import { roundsSection } from "../rounds/lists.js";
import { navigate } from "../router.js";

/** @import { Outlook, OutlookRun, OutlookSeries } from "../outlooks/types.js" */

const CAUSES = {
  created: "First run",
  edited: "Settings changed",
  data: "New data",
  manual: "Run on request",
};

/** @type {import("../components/paged-list.js").ListColumn<OutlookRun>[]} */
const RUN_COLUMNS = [
  {
    label: "Run",
    class: "outlook-name",
    cell: (run) => [
      el("a", { href: `#/runs/${run.id}` }, `Run ${run.id}`),
      run.status !== "succeeded" && statusBadge(run.status),
      el("p", { class: "hint" }, `${CAUSES[run.cause]} · ${formatTime(run.created_at)}`),
      revisionLink(run),
    ],
  },
  {
    label: "Fiscal years, and change since the run before",
    cell: ({ error, headline }) => (error ? el("p", { class: "fault" }, error.message) : yearsCell(headline)),
  },
  { label: "Regime", cell: (run) => regimeCell(run.headline) },
  { label: "Data to", cell: (run) => formatPeriod(run.headline?.origin ?? MISSING), class: "period" },
];

/** @type {import("../components/paged-list.js").ListColumn<OutlookSeries>[]} */
const SERIES_COLUMNS = [
  { label: "Series", cell: ({ id, name }) => el("a", { href: `#/series/${id}` }, name) },
  { label: "Data to", cell: ({ end }) => formatPeriod(end), class: "period" },
  {
    label: "Last changed",
    cell: ({ updated_at, used }) => [
      formatTime(updated_at),
      !used && el("p", { class: "hint" }, "Not yet used"),
    ],
  },
  {
    label: "Source and next refresh",
    cell: ({ sources }) => (sources.length ? sources.map(sourceLine) : MISSING),
  },
];

/** @type {import("../router.js").Page} */
export async function outlookPage(visit) {
  const { signal } = visit;
  const path = `/outlooks/${visit.params.id}`;
  const [header, errors, state, progress, findings, data] = Array.from({ length: 6 }, () => el("div"));
  state.className = "stack";
  /** @type {Outlook | undefined} */
  let shown;
  let subtitle = "";
  /** @type {ReturnType<typeof pagedList> | undefined} */
  let runs;

  const runNow = el(
    "button",
    { type: "button", class: "button primary", "data-needs": "analyst" },
    "Run now",
  );
  runNow.addEventListener("click", () =>
    attempt(runNow, errors, () => post(`${path}/runs`).then(() => look())),
  );
  const drop = el("button", { type: "button", class: "button", "data-needs": "analyst" }, "Delete");
  drop.addEventListener("click", () => {
    if (!window.confirm(`Delete the outlook "${shown?.name}"? Its runs and rounds are kept.`)) return;
    attempt(drop, errors, () => remove(path).then(() => navigate("/outlooks")));
  });
  const actions = [runNow, el("a", { class: "button", href: `#${path}/edit` }, "Edit"), drop];

  /** @param {Outlook} outlook */
  async function draw(outlook) {
    const { name, latest, active_run_id: active } = outlook;
    const [view, run] = await Promise.all([
      latest && latest.id !== shown?.latest?.id && get(`/runs/${latest.id}/view`, { signal }),
      active !== null && active !== shown?.active_run_id && get(`/runs/${active}`, { signal }),
    ]);
    if (view) subtitle = view.subtitle;
    if (view || name !== shown?.name) {
      const eyebrow = [
        latest ? `Outlook · Run ${latest.id} · ${formatTime(latest.created_at)}` : "Outlook",
        latest?.headline.simulated && simulatedBadge(),
      ];
      const more = latest && [
        latest.revision_id !== null &&
          el("a", { class: "button", href: `#/runs/${latest.revision_id}` }, "Why it changed"),
        el(
          "a",
          { class: "button", href: `#/rounds/new?from=${latest.id}&outlook=${outlook.id}` },
          "Freeze as round",
        ),
      ];
      fill(header, pageHeader({ title: name, eyebrow, text: subtitle, actions: [actions, more] }));
    }
    if (latest && view) fill(findings, assumptionLinks(path), latestFindings(latest.id, view, signal));
    if (run || active === null) fill(progress, run && runProgress(run, signal, () => look().catch(() => {})));
    fill(state, cautions(outlook));
    fill(data, listTable("Data", SERIES_COLUMNS, outlook.series));
    shown = outlook;
    runs?.reload();
  }

  const look = await watch(path, signal, draw);
  runs = pagedList({
    visit,
    path: `${path}/runs`,
    label: "Runs",
    columns: RUN_COLUMNS,
    filters: [],
    empty: null,
  });
  const parts = [
    await roundsSection(visit.params.id, signal),
    el("section", {}, el("h2", {}, "Data"), data),
    el("section", {}, el("h2", {}, "Runs"), runs.element),
    feedSection(path),
  ];
  const body = el("div", { class: "stack outlook-page" }, errors, state, progress, findings, parts);
  return { title: shown?.name ?? "Outlook", content: [header, body] };
}

/** @param {Outlook} outlook */
function cautions(outlook) {
  const { error, latest, request } = outlook;
  const kept = latest ? "The numbers below are from the last run that succeeded." : "";
  const fixed = `The sample is fixed to end in ${formatPeriod(request.end ?? "")}. Clear its last period under Edit to use newer data.`;
  return [
    error && alertBox(`The last update failed. ${error.message}`, el("p", {}, `${error.remedy} ${kept}`)),
    failingSources(outlook).map(({ source_name, failure }) =>
      alertBox(`The source ${source_name} failed.`, el("p", {}, failure)),
    ),
    outlook.series.map(
      ({ name, problem }) => problem && el("p", { class: "callout warning" }, `${name}: ${problem}`),
    ),
    request.end && el("p", { class: "callout warning" }, fixed),
  ];
}

/** @param {OutlookSeries["sources"][number]} source */
function sourceLine({ source_id, source_name, next_refresh_at: next }) {
  const link = el("a", { href: `#/sources/${source_id}` }, source_name);
  return el("p", {}, link, ` · ${next ? formatTime(next) : "no schedule"}`);
}
