/** The lasting addresses of an outlook's latest tables. */

import { currentSession } from "../access/session.js";
import { address } from "../api.js";
import { el, fill, uniqueId } from "../dom.js";

const FEEDS = { "fiscal-years": "By fiscal year", periods: "By period" };
const HOW = "In Excel choose Data, From Web, and paste an address. Refresh then brings in the latest run.";
const TOKEN =
  " When Excel asks, choose Basic, with any name and a token from your account page as the password.";

/** @param {string} path The outlook's. */
export function feedSection(path) {
  const status = el("p", { class: "hint", role: "status" });
  const rows = Object.entries(FEEDS).map(([name, label]) => {
    const [id, value] = [uniqueId(), location.origin + address(`${path}/${name}.csv`)];
    const input = el("input", { id, type: "text", readonly: true, value });
    input.addEventListener("focus", () => input.select());
    async function onclick() {
      try {
        await navigator.clipboard.writeText(value);
        fill(status, `Copied the address of the table ${label.toLowerCase()}.`);
      } catch {
        input.focus();
        fill(status, "The browser did not allow copying. The address is selected: press Ctrl+C.");
      }
    }
    const copy = el("button", { type: "button", class: "button", "aria-describedby": id, onclick }, "Copy");
    return el("div", { class: "feed" }, el("label", { for: id }, label), input, copy);
  });
  const how = el("p", {}, HOW, currentSession()?.name && TOKEN);
  return el("section", { class: "stack" }, el("h2", {}, "Link to Excel"), how, rows, status);
}
