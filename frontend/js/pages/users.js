/** Every account, and the form for one. */

import { nameField, passwordField } from "../access/fields.js";
import { currentSession, startAfresh } from "../access/session.js";
import { get, patch, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { pagedList } from "../components/paged-list.js";
import { emptyState } from "../components/states.js";
import { el } from "../dom.js";
import { capitalise, formatTime } from "../format.js";
import { choiceField, choicesOf, fieldGrid, formPart, selectField } from "../forms/fields.js";
import { requestForm } from "../forms/request-form.js";
import { navigate } from "../router.js";
import { bodyOf } from "../schema.js";

/** @import { Page } from "../router.js" */
/** @typedef {{id: number, name: string, role: string, disabled: boolean, created_at: string}} User */

const ROLES_EXPLAINED =
  "Viewers read and export. Analysts also import, run, edit outlooks and freeze rounds. " +
  "Admins also manage accounts and sources, and delete rounds.";

/** @type {import("../components/paged-list.js").ListColumn<User>[]} */
const COLUMNS = [
  { label: "Name", cell: ({ id, name }) => el("a", { href: `#/users/${id}` }, name) },
  { label: "Role", cell: (user) => capitalise(user.role) },
  { label: "State", cell: (user) => (user.disabled ? "Disabled" : "Active") },
  { label: "Added", cell: (user) => formatTime(user.created_at), class: "numeric" },
];

/** @type {Page} */
export function userListPage(visit) {
  const empty = emptyState("No accounts", "One person on this computer needs none.");
  const list = pagedList({ visit, path: "/users", label: "Users", columns: COLUMNS, filters: [], empty });
  const actions = el("a", { class: "button primary", href: "#/users/new" }, "Add a user");
  const title = "Users";
  return { title, content: [pageHeader({ title, text: ROLES_EXPLAINED, actions }), list.element] };
}

/** @type {Page} */
export function newUserPage() {
  const first = currentSession()?.name === null;
  const { at } = bodyOf("POST /users");
  const name = nameField(at("name"), "Name", { autocomplete: "off", autocapitalize: "none" });
  const roles = choicesOf(at("role")).filter(([each]) => !first || each === "admin");
  const role = selectField({ ...at("role"), label: "Role", choices: roles });
  const password = passwordField(at("password"), "Password", "new-password");

  async function submit() {
    await post("/users", { name: name.input.value, role: role.value(), password: password.input.value });
    if (first) startAfresh();
    else navigate("/users");
  }

  const part = formPart("Account", ROLES_EXPLAINED, fieldGrid(name, role, password));
  const text = first
    ? "The first account is an admin, and turns login on for good."
    : "They can change the password once they have signed in.";
  const title = "Add a user";
  return { title, content: [pageHeader({ title, text }), requestForm(part, "Add the user", submit)] };
}

/** @type {Page} */
export async function userPage({ params, signal }) {
  /** @type {User} */
  const user = await get(`/users/${params.id}`, { signal });
  const { at } = bodyOf("PATCH /users/{id}", user);
  const role = choiceField({ ...at("role"), label: "Role" });
  const state = choiceField({
    ...at("disabled"),
    label: "State",
    hint: "Disabling also revokes its tokens.",
    wording: { false: "Active", true: "Disabled" },
  });
  const password = passwordField(at("password"), "New password", "new-password");
  password.input.required = false;
  password.help.append(" Blank keeps the present one.");

  async function submit() {
    const change = { role: role.value(), disabled: state.value() };
    await patch(`/users/${user.id}`, { ...change, password: password.input.value || undefined });
    navigate("/users");
  }

  const part = formPart("Account", ROLES_EXPLAINED, fieldGrid(role, state, password));
  const header = pageHeader({ title: user.name, eyebrow: "User", text: "Any change signs them out." });
  return { title: user.name, content: [header, requestForm(part, "Save", submit)] };
}
