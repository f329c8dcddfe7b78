/** One's own account: its password and tokens. */

import { passwordField } from "../access/fields.js";
import { currentSession, signOut, startAfresh } from "../access/session.js";
import { tokenPart } from "../access/tokens.js";
import { post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt } from "../components/states.js";
import { el } from "../dom.js";
import { capitalise } from "../format.js";
import { fieldGrid, formPart } from "../forms/fields.js";
import { bodyOf } from "../schema.js";

const POWERS = {
  viewer: "You can read and export everything.",
  analyst: "You can import data, run analyses, edit outlooks and freeze rounds.",
  admin: "You can do all that an analyst can, manage accounts and sources, and delete rounds.",
};

/** @type {import("../router.js").Page} */
export function accountPage(visit) {
  const { name, role } = /** @type {import("../access/session.js").Session} */ (currentSession());
  const links = [
    el("a", { class: "button", href: "#/users" }, "Users"),
    el("a", { class: "button", href: "#/audit" }, "Audit trail"),
    el("a", { class: "button", href: "/docs" }, "API reference"),
  ];
  if (name === null) {
    const text = "There are no accounts, so only this computer is served. Adding a user turns login on.";
    return { title: "Access", content: pageHeader({ title: "Access", text, actions: links }) };
  }
  const errors = el("div");
  const leave = el("button", { type: "button", class: "button primary" }, "Sign out");
  leave.addEventListener("click", () => attempt(leave, errors, signOut));
  const header = { title: name, eyebrow: capitalise(role), text: POWERS[role], actions: [links, leave] };
  return { title: "Account", content: [pageHeader(header), errors, tokenPart(visit), passwordPart()] };
}

function passwordPart() {
  const { at } = bodyOf("POST /session/password");
  const current = passwordField(at("current_password"), "Current password", "current-password");
  const fresh = passwordField(at("password"), "New password", "new-password");
  const again = passwordField({ ...at("password"), name: "again" }, "New password again", "new-password");
  const [errors, button] = [el("div"), el("button", { class: "button" }, "Change the password")];
  const form = el("form", { class: "stack" }, fieldGrid(current, fresh, again), errors, el("p", {}, button));
  form.addEventListener("input", () =>
    again.input.setCustomValidity(again.input.value === fresh.input.value ? "" : "The two differ."),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const body = { current_password: current.input.value, password: fresh.input.value };
    attempt(button, errors, () => post("/session/password", body).then(startAfresh));
  });
  return formPart("Password", "Changing it signs you out everywhere. Your tokens keep working.", form);
}
