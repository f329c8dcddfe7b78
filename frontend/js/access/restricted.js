/** Pages that not every role can use. access.css hides the links to them. */

import { pageHeader } from "../components/headers.js";
import { el } from "../dom.js";
import { may } from "./session.js";

/** @import { Page } from "../router.js" */

/** @type {[RegExp, import("./session.js").Role][]} */
const NEEDS = [
  [/^\/users|^\/sources\/(new|.*edit)$/, "admin"],
  [/^\/(new|audit)|\/(new|edit|assumptions|import|derive|save)$/, "analyst"],
];

/** @param {string} path */
export function mayVisit(path) {
  const role = NEEDS.find(([paths]) => paths.test(path))?.[1];
  return role === undefined || may(role);
}

/** @param {Record<string, Page>} routes */
export function restricted(routes) {
  const entries = Object.entries(routes).map(([path, page]) => [path, mayVisit(path) ? page : refusedPage]);
  return Object.fromEntries(entries);
}

/** @type {Page} */
function refusedPage() {
  const title = "Your role cannot use this page";
  const home = el("a", { class: "button", href: "#/" }, "Go to the overview");
  return { title, content: [pageHeader({ title, text: "An admin can change your role." }), home] };
}
