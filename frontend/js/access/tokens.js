/** Making, listing and revoking API tokens. */

import { post, remove } from "../api.js";
import { pagedList } from "../components/paged-list.js";
import { attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { capitalise, formatTime } from "../format.js";
import { choicesOf, fieldGrid, formPart, labelled, selectField } from "../forms/fields.js";
import { bodyOf } from "../schema.js";
import { nameField } from "./fields.js";
import { may } from "./session.js";

/**
 * @typedef {object} Token
 * @property {number} id
 * @property {string} name
 * @property {string} user
 * @property {string} role
 * @property {string | null} expires_at
 * @property {string | null} used_at
 */

const USE =
  "A script sends a token as “Authorization: Bearer TOKEN”. " +
  "In Excel choose Basic, with any user name and the token as the password.";

/** @param {string | null} timestamp */
const time = (timestamp) => (timestamp ? formatTime(timestamp) : "Never");

/** @param {import("../router.js").Visit} visit */
export function tokenPart(visit) {
  const [errors, shown] = [el("div"), el("div", { role: "status" })];
  /** @type {import("../components/paged-list.js").ListColumn<Token>[]} */
  const columns = [
    { label: "Token", cell: (token) => token.name },
    { label: "Owner", cell: (token) => token.user },
    { label: "Role", cell: (token) => capitalise(token.role) },
    { label: "Last used", cell: (token) => time(token.used_at), class: "period" },
    { label: "Expires", cell: (token) => time(token.expires_at), class: "period" },
    { label: "Action", cell: revokeButton, class: "numeric" },
  ];
  const empty = el("p", { class: "hint" }, "There are no tokens.");
  const list = pagedList({ visit, path: "/tokens", label: "Tokens", columns, filters: [], empty });

  /** @param {Token} token */
  function revokeButton({ id, name }) {
    const button = el("button", { type: "button", class: "link", "aria-label": `Revoke ${name}` }, "Revoke");
    button.addEventListener("click", () => {
      if (!confirm(`Revoke “${name}”? Whatever uses it will stop working.`)) return;
      fill(shown);
      attempt(button, errors, () => remove(`/tokens/${id}`).then(list.reload));
    });
    return button;
  }

  const { at } = bodyOf("POST /tokens");
  const name = nameField(at("name"), "What it is for", { autocomplete: "off" });
  const roles = choicesOf(at("role")).filter(([each]) =>
    may(/** @type {import("./session.js").Role} */ (each)),
  );
  const role = selectField({ ...at("role"), label: "Role", choices: roles });
  const days = selectField({
    name: "days",
    label: "Expires",
    value: 365,
    choices: [
      [30, "In 30 days"],
      [365, "In a year"],
      ["", "Never"],
    ],
  });
  const button = el("button", { class: "button" }, "Make a token");

  async function make() {
    const { token } = await post("/tokens", {
      name: name.input.value,
      role: role.value(),
      days: days.value(),
    });
    const secret = el("input", { type: "text", readonly: true, value: token, class: "secret" });
    const hint = "Copy it now. It cannot be shown again.";
    const field = labelled({ name: "token", label: "Your new token", hint }, secret);
    fill(shown, el("div", { class: "callout success" }, field.element));
    secret.select();
    form.reset();
    list.reload();
  }

  const form = el("form", { class: "stack" }, fieldGrid(name, role, days), el("p", {}, button));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(button, errors, make);
  });
  return formPart("API tokens", USE, form, errors, shown, list.element);
}
