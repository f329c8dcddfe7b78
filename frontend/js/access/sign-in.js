/** Signing in, at the start and when a session ends in mid-work. */

import { ApiError, onLapse, post } from "../api.js";
import { attempt, errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { nameField, passwordField } from "./fields.js";
import { currentSession, loadSession } from "./session.js";

const NEEDS_HTTPS =
  "The sign-in cookie is sent only over HTTPS, or in some browsers to this same computer. " +
  "Ask whoever runs dutycast for its https:// address.";

/**
 * Resolves once someone is signed in, or at once where there is no login.
 * @param {HTMLElement} outlet
 */
export async function admit(outlet) {
  for (;;) {
    try {
      if (await loadSession()) break;
      document.title = "Sign in · dutycast";
      await askToSignIn(outlet, "Forecasts here are confidential. An admin can give you an account.");
      break;
    } catch (error) {
      await new Promise((retry) =>
        fill(
          outlet,
          errorBox(error, () => retry(null)),
        ),
      );
    }
  }
  /** @type {Promise<void> | undefined} */
  let renewal;
  onLapse(() => {
    renewal ??= renew().finally(() => {
      renewal = undefined;
    });
    return renewal;
  });
}

/** Over the page, so that a half-filled form survives. Another tab may have signed in already. */
async function renew() {
  const before = currentSession();
  if (!(await loadSession())) {
    const dialog = el("dialog", { class: "sign-in-again", "aria-label": "Sign in" });
    dialog.addEventListener("close", () => dialog.isConnected && dialog.showModal());
    document.body.append(dialog);
    const signedIn = askToSignIn(dialog, "Your session has ended. Sign in to carry on.", before?.name);
    dialog.showModal();
    await signedIn;
    dialog.remove();
  }
  const now = currentSession();
  if (now?.name === before?.name && now?.role === before?.role) return;
  location.reload();
  // What one user began must not be sent as another.
  await new Promise(() => {});
}

/**
 * @param {HTMLElement} place
 * @param {string} text
 * @param {string | null} [known]
 * @returns {Promise<void>}
 */
function askToSignIn(place, text, known) {
  const name = nameField({ name: "name" }, "Name", {
    autocomplete: "username",
    autocapitalize: "none",
    value: known,
  });
  const password = passwordField({ name: "password" }, "Password", "current-password");
  const errors = el("div");
  // With no way to keep the cookie, the password should not cross the network in the clear.
  const button = el("button", { class: "button primary large", disabled: !isSecureContext }, "Sign in");
  const plain = el("strong", {}, "You cannot sign in over plain HTTP. ");
  const form = el(
    "form",
    { class: "sign-in stack" },
    el("h1", {}, "Sign in"),
    el("p", { class: "subtitle" }, text),
    !isSecureContext && el("p", { class: "callout warning", role: "alert" }, plain, NEEDS_HTTPS),
    name.element,
    password.element,
    errors,
    button,
  );
  fill(place, form);
  (known ? password : name).input.focus();

  async function signIn() {
    await post("/session", { name: name.input.value, password: password.input.value });
    if (await loadSession()) return;
    const detail = "The password is right, but the browser did not keep the cookie.";
    throw new ApiError({ status: 401, detail, remedy: NEEDS_HTTPS });
  }

  return new Promise((resolve) => {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      attempt(button, errors, () => signIn().then(resolve));
    });
  });
}
