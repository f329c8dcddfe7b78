/** The overview's notices and outlooks. Each is empty until there is one to show. */

import { post } from "../api.js";
import { listTable } from "../components/paged-list.js";
import { attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatTime } from "../format.js";
import { OUTLOOK_COLUMNS } from "./cells.js";
import { watch } from "./watch.js";

/** @import { Paged } from "../types.js" */
/** @import { Notice, Outlook } from "./types.js" */

const NOTICES_SHOWN = 5;
const OUTLOOKS_SHOWN = 20;

/** @param {AbortSignal} signal */
export async function noticeList(signal) {
  const element = el("section", { class: "home-part notices stack", "aria-label": "Notices" });
  const errors = el("div");

  /** @param {Notice} notice */
  function noticeBox({ id, kind, message, link, delivery, created_at }) {
    const button = el("button", { type: "button", class: "link", "data-needs": "analyst" }, "Dismiss");
    const dismiss = () => post(`/notices/${id}/dismiss`).then(() => look());
    button.addEventListener("click", () => attempt(button, errors, dismiss));
    const facts = `${formatTime(created_at)}${delivery === "failed" ? " · The webhook was not reached" : ""}`;
    const open = link && [" · ", el("a", { href: `#${link}` }, "Open")];
    const text = el("p", {}, message, " ", el("span", { class: "hint" }, facts, open));
    return el(
      "div",
      { class: `notice callout ${kind.endsWith("failed") ? "error" : "warning"}` },
      text,
      button,
    );
  }

  /** @param {Paged<Notice>} list */
  function draw({ items, total }) {
    const more = total > items.length && el("p", { class: "hint" }, `And ${total - items.length} older.`);
    fill(element, total > 0 && [items.map(noticeBox), more, errors]);
  }

  const look = await watch(`/notices?limit=${NOTICES_SHOWN}`, signal, draw);
  return element;
}

/** @param {AbortSignal} signal */
export async function outlookList(signal) {
  const element = el("section", { class: "home-part" });

  /** @param {Paged<Outlook>} list */
  function draw({ items, total }) {
    const all = total > items.length && el("a", { href: "#/outlooks" }, `All ${total} outlooks`);
    const heading = el("div", { class: "part-heading" }, el("h2", {}, "Outlooks"), all);
    fill(element, total > 0 && [heading, listTable("Outlooks", OUTLOOK_COLUMNS, items)]);
  }

  await watch(`/outlooks?limit=${OUTLOOKS_SHOWN}`, signal, draw);
  return element;
}
