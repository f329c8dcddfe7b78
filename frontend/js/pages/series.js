/** One series: its chart, revisions, vintages and values. `?vintage=N` or `?as_of=DATE` shows it as it was. */

import { may } from "../access/session.js";
import { ApiError, get } from "../api.js";
import { pageHeader, simulatedBadge } from "../components/headers.js";
import { listTable } from "../components/paged-list.js";
import { errorBox } from "../components/states.js";
import { el } from "../dom.js";
import { capitalise, formatPeriod, formatSpan, formatTime } from "../format.js";
import { navigate } from "../router.js";
import { historyChart, revisionTable, valueTable } from "../series/blocks.js";
import { editForm } from "../series/edit.js";
import { heldDecision } from "../series/held.js";
import { describeMade, makingState } from "../series/made.js";
import { renderSections } from "../view/sections.js";

/** @import { HeldImport, Paged, Recipe, Revision, SeriesDetail, Vintage } from "../types.js" */

/** @type {import("../router.js").Page} */
export async function seriesPage({ params, query, signal }) {
  const path = `/series/${params.id}`;
  /** @type {SeriesDetail} */
  const latest = await get(path, { signal });
  const asOf = query.get("as_of") ?? "";
  const { series, refusal } = await shownVintage(latest, query, signal);
  const { vintage } = series;
  /** @type {[{changes: Revision[]}, Paged<HeldImport>]} */
  const [{ changes }, { items: held }] = await Promise.all([
    get(`${path}/revisions`, { query: { vintage }, signal }),
    get("/imports/held", { query: { series_id: latest.id }, signal }),
  ]);
  const past = vintage !== latest.vintage;
  const beside = past ? { ...latest, name: "Latest" } : held[0] && { ...held[0], name: "Held import" };
  // Values in another unit would flatten the chart.
  const chart = historyChart(series, past && latest.unit !== series.unit ? undefined : beside);
  if (past) chart.title = chart.title.replace("value is", "value was");
  const editable = !latest.deleted_at && may("analyst");
  const sections = [
    { id: "history", title: "History", blocks: [chart], technical: false },
    { id: "revisions", title: "Revisions", blocks: [revisionTable(series, changes)], technical: false },
    { id: "vintages", title: "Vintages", blocks: [], technical: false },
    { id: "values", title: "Values", blocks: [valueTable(series)], technical: true },
    ...(editable ? [{ id: "edit", title: "Edit or delete", blocks: [], technical: true }] : []),
  ];
  const { element, reveal } = renderSections(sections, path, signal, { simulated: series.simulated });
  element
    .querySelector("[data-section=vintages] > div")
    ?.append(dateForm(path, asOf), vintageList(series, path));
  element.querySelector("[data-section=edit] > div")?.append(editForm(latest));

  const then = `This is vintage ${vintage}, of ${formatTime(series.updated_at)}. `;
  const notices = [
    refusal,
    latest.deleted_at && warning(`This series was deleted on ${formatTime(latest.deleted_at)}.`),
    past && el("p", { class: "callout" }, then, el("a", { href: `#${path}` }, "Show the latest")),
    !past && asOf && !refusal && el("p", { class: "callout" }, `The data have not changed since ${asOf}.`),
    latest.recipe && el("p", {}, describeRecipe(latest.recipe)),
    latest.recipe?.problem && warning(`It could not follow its inputs. ${latest.recipe.problem}`),
    makingState(latest, signal),
    held.map(heldDecision),
  ];
  return {
    title: series.name,
    content: [header(series), el("div", { class: "stack series-notices" }, notices), element],
    onShown: () => reveal(query.get("section")),
  };
}

/**
 * @param {SeriesDetail} latest
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 * @returns {Promise<{series: SeriesDetail, refusal?: HTMLElement}>}
 */
async function shownVintage(latest, query, signal) {
  const [day, vintage] = [query.get("as_of") ?? "", query.get("vintage") ?? ""];
  if (!day && !vintage) return { series: latest };
  // The page shows local times, so a day ends at the reader's midnight.
  const as_of = day && (new Date(`${day}T23:59:59.999`).toJSON() ?? day);
  try {
    return { series: await get(`/series/${latest.id}`, { query: { as_of, vintage }, signal }) };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return { series: latest, refusal: errorBox(error) };
  }
}

/** @param {string} text */
function warning(text) {
  return el("p", { class: "callout warning" }, text);
}

/** @param {SeriesDetail} series */
function header(series) {
  const { id, name, title, vintage } = series;
  const facts = [
    title !== name && title,
    formatSpan(series),
    series.seasonally_adjusted && "seasonally adjusted",
  ];
  const download = `/api/v1/series/${id}/export.csv?vintage=${vintage}`;
  return pageHeader({
    title: name,
    eyebrow: [`${capitalise(series.frequency)} series`, series.simulated && simulatedBadge()],
    text: facts.filter(Boolean).join(" · "),
    actions: [
      el("a", { class: "button", href: download, download: true }, "Download CSV"),
      !series.deleted_at && [
        el("a", { class: "button", href: `#/series/derive?series=${id}` }, "Derive a series"),
        el("a", { class: "button", href: `#/new/forecast?series=${id}` }, "Forecast this series"),
      ],
    ],
  });
}

/** @param {Recipe} recipe */
function describeRecipe(recipe) {
  const { kind, settings, inputs } = recipe;
  const links = inputs.map(({ id, name }) => el("a", { href: `#/series/${id}` }, name));
  const listed = links.map((link, index) => [index > 0 && (kind === "sum" ? " + " : ", "), link]);
  if (kind === "run") return describeMade(recipe, listed);
  if (kind === "quarters") {
    const method = settings.method === "last" ? "last" : settings.method === "sum" ? "sum" : "average";
    return [`Derived: the ${method} of each quarter's three months of `, links, "."];
  }
  if (kind === "splice") {
    const where = settings.link ? formatPeriod(settings.link) : "their first shared period";
    return ["Derived: ", links[1], ", carried back by the growth of ", links[0], ` from ${where}.`];
  }
  return [kind === "sum" ? "Derived: " : "Derived from ", listed, "."];
}

/**
 * @param {string} path
 * @param {string} value
 */
function dateForm(path, value) {
  const input = el("input", { type: "date", value, required: true });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    navigate(`${path}?as_of=${input.value}`);
  };
  const show = el("button", { type: "submit", class: "button" }, "Show");
  return el("form", { class: "toolbar", onsubmit }, el("label", {}, "The data as of ", input), show);
}

/**
 * @param {SeriesDetail} series
 * @param {string} path
 */
function vintageList(series, path) {
  /** @param {Vintage} one */
  const link = ({ vintage }) =>
    vintage === series.vintage
      ? el("strong", {}, `Vintage ${vintage} (shown)`)
      : el("a", { href: `#${path}?vintage=${vintage}` }, `Vintage ${vintage}`);
  /** @type {import("../components/paged-list.js").ListColumn<Vintage>[]} */
  const columns = [
    { label: "Vintage", cell: link },
    { label: "Stored", cell: (one) => formatTime(one.created_at), class: "period" },
    { label: "From", cell: (one) => one.filename },
    { label: "Span", cell: formatSpan, class: "period" },
    { label: "Periods added", cell: (one) => String(one.added), class: "numeric" },
    { label: "Periods revised", cell: (one) => String(one.revised), class: "numeric" },
  ];
  return listTable("Vintages", columns, series.vintages);
}
