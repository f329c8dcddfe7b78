/** The API reference at /docs, drawn from the OpenAPI document. */

import { admit } from "../access/sign-in.js";
import { address, get } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { capitalise } from "../format.js";
import { describe, fieldTable, prose } from "./schema.js";

/** @import { Schema } from "./schema.js" */

const TEXT =
  "Where there are accounts, send a token from your account page as `Authorization: Bearer TOKEN`. " +
  "Each route shows the least role that it needs.";

/**
 * @param {string} title
 * @param {Schema | undefined} content By media type.
 * @param {Record<string, Schema>} named
 */
function body(title, content, named) {
  const types = Object.entries(content ?? {}).map(([type, { schema }]) => {
    const shape = named[schema?.$ref?.split("/").at(-1)] ?? schema;
    return el("div", {}, el("p", { class: "hint" }, type), shape && describe(shape, named));
  });
  return [el("h3", {}, title), types.length > 0 ? types : el("p", { class: "hint" }, "No body")];
}

/**
 * @param {Schema} route An operation, with its method and path.
 * @param {Record<string, Schema>} named
 */
function routeFold(route, named) {
  const replies = Object.entries(route.responses).filter(([status]) => status.startsWith("2"));
  const summary = el(
    "summary",
    {},
    el("strong", {}, route.method.toUpperCase()),
    el("code", {}, route.path),
    el("span", {}, capitalise(route.summary.toLowerCase())),
    el("span", { class: "hint" }, route["x-role"] ?? "anyone"),
  );
  const content = el(
    "div",
    { class: "stack" },
    el("p", {}, prose(route.description)),
    route.parameters && [el("h3", {}, "Parameters"), fieldTable("Parameters", route.parameters, named)],
    route.requestBody && body("Request", route.requestBody.content, named),
    replies.map(([status, reply]) => body(`Reply ${status}`, reply.content, named)),
  );
  return el("details", { class: "route" }, summary, content);
}

/** @param {Schema} openapi */
function reference({ info, paths, components: { schemas } }) {
  /** @type {Schema[]} */
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  /** @param {Schema} route */
  const tagOf = (route) => route.tags?.[0] ?? "other";
  const sections = [...new Set(routes.map(tagOf))].map((tag) => {
    const own = routes.filter((route) => tagOf(route) === tag).map((route) => routeFold(route, schemas));
    return el("section", {}, el("h2", {}, capitalise(tag)), own);
  });
  const actions = el("a", { class: "button", href: address("/openapi.json") }, "OpenAPI document");
  return [
    pageHeader({ title: "API reference", eyebrow: `Version ${info.version}`, text: prose(TEXT), actions }),
    sections,
    el("section", {}, el("h2", {}, "Errors"), describe(schemas.Problem, schemas)),
  ];
}

const outlet = /** @type {HTMLElement} */ (document.getElementById("page"));
await admit(outlet);
document.title = "API reference · dutycast";
fill(outlet, await get("/openapi.json").then(reference).catch(errorBox));
