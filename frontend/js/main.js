/** The dashboard's pages and its main navigation. */

import { mayVisit, restricted } from "./access/restricted.js";
import { currentSession, may } from "./access/session.js";
import { admit } from "./access/sign-in.js";
import { notFoundPage } from "./components/states.js";
import { el, fill } from "./dom.js";
import { accountPage } from "./pages/account.js";
import { outlookAssumptionsPage, runAssumptionsPage } from "./pages/assumptions.js";
import { auditPage } from "./pages/audit.js";
import { homePage } from "./pages/home.js";
import { importPage } from "./pages/import.js";
import { newAnalysisPage } from "./pages/new-analysis.js";
import { newRunPage } from "./pages/new-run.js";
import { outlookPage } from "./pages/outlook.js";
import { editOutlookPage, newOutlookPage } from "./pages/outlook-form.js";
import { outlookListPage } from "./pages/outlook-list.js";
import { roundPage } from "./pages/round.js";
import { compareRoundsPage } from "./pages/round-compare.js";
import { newRoundPage } from "./pages/round-form.js";
import { roundListPage } from "./pages/round-list.js";
import { runPage } from "./pages/run.js";
import { runListPage } from "./pages/run-list.js";
import { seriesPage } from "./pages/series.js";
import { derivePage } from "./pages/series-derive.js";
import { seriesListPage } from "./pages/series-list.js";
import { saveSeriesPage } from "./pages/series-save.js";
import { sourcePage } from "./pages/source.js";
import { sourceFormPage } from "./pages/source-form.js";
import { sourceListPage } from "./pages/source-list.js";
import { newUserPage, userListPage, userPage } from "./pages/users.js";
import { startRouter } from "./router.js";
import { loadSchema } from "./schema.js";

/**
 * Only pages with a form wait for the schema, so results can be read without it.
 * @param {import("./router.js").Page} page
 * @returns {import("./router.js").Page}
 */
const withSchema = (page) => (visit) => loadSchema().then(() => page(visit));

const ROUTES = {
  "/": homePage,
  "/account": withSchema(accountPage),
  "/audit": auditPage,
  "/new": newAnalysisPage,
  "/new/:kind": withSchema(newRunPage),
  "/outlooks": outlookListPage,
  "/outlooks/new": withSchema(newOutlookPage),
  "/outlooks/:id": outlookPage,
  "/outlooks/:id/assumptions": withSchema(outlookAssumptionsPage),
  "/outlooks/:id/edit": withSchema(editOutlookPage),
  "/rounds": roundListPage,
  "/rounds/new": withSchema(newRoundPage),
  "/rounds/compare": compareRoundsPage,
  "/rounds/:id": roundPage,
  "/runs": runListPage,
  "/runs/:id": runPage,
  "/runs/:id/assumptions": withSchema(runAssumptionsPage),
  "/series": seriesListPage,
  "/series/import": withSchema(importPage),
  "/series/derive": withSchema(derivePage),
  "/series/save": withSchema(saveSeriesPage),
  "/series/:id": seriesPage,
  "/sources": sourceListPage,
  "/sources/new": withSchema(sourceFormPage),
  "/sources/:id": sourcePage,
  "/sources/:id/edit": withSchema(sourceFormPage),
  "/users": userListPage,
  "/users/new": withSchema(newUserPage),
  "/users/:id": withSchema(userPage),
};

const NAVIGATION = [
  { label: "Overview", path: "/" },
  { label: "Outlooks", path: "/outlooks" },
  { label: "Rounds", path: "/rounds" },
  { label: "Series", path: "/series" },
  { label: "Sources", path: "/sources" },
  { label: "Runs", path: "/runs" },
  { label: "New analysis", path: "/new" },
];

const outlet = /** @type {HTMLElement} */ (document.getElementById("page"));
const navigation = /** @type {HTMLElement} */ (document.getElementById("navigation"));

/** @param {string} visited */
function showNavigation(visited) {
  const account = { label: currentSession()?.name ?? "Access", path: "/account" };
  const offered = [...NAVIGATION, account].filter(({ path }) => mayVisit(path));
  const links = offered.map(({ label, path }) => {
    const here = visited === path || visited.startsWith(`${path}/`);
    return el("a", { href: `#${path}`, "aria-current": here && "page" }, label);
  });
  fill(navigation, links);
}

document.getElementById("skip")?.addEventListener("click", () => outlet.focus());

// A file dropped beside its target would otherwise replace the page, and a half-filled form with it.
for (const type of /** @type {const} */ (["dragover", "drop"])) {
  window.addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
}

await admit(outlet);
startRouter({ outlet, routes: restricted(ROUTES), fallback: notFoundPage, onVisit: showNavigation });
// Fetched ahead, so that the first form opens at once. A form that needs it reports any failure.
if (may("analyst")) loadSchema().catch(() => {});
