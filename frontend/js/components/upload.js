/** Importing a file, dropped or chosen. */

import { post } from "../api.js";
import { el, fill } from "../dom.js";
import { errorBox, loading } from "./states.js";

/** @import { Imported } from "../types.js" */

const CHANGES = { created: "new", updated: "updated with a new vintage", unchanged: "unchanged" };

/** @param {(imported: Imported) => unknown} onImported */
export function uploadZone(onImported) {
  const outcome = el("div");
  /** @type {HTMLInputElement} */
  const input = el("input", { type: "file", class: "visually-hidden", onchange: () => upload(input.files) });
  /** @type {HTMLLabelElement} */
  const zone = el(
    "label",
    {
      class: "drop-zone",
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: (/** @type {DragEvent} */ event) => {
        zone.classList.remove("over");
        upload(event.dataTransfer?.files);
      },
    },
    input,
    el("strong", {}, "Drop a file here, or ", el("span", { class: "link" }, "choose one")),
    el("span", { class: "hint" }, "A CSV with dates in the first column and one column for each series"),
  );
  const element = el("div", { class: "upload" }, zone, outcome);
  let busy = false;

  /** @param {FileList | null | undefined} files */
  async function upload(files) {
    if (!files?.length || busy) return;
    busy = true;
    /** @type {Imported} */
    const imported = { series: [], warnings: [] };
    const failures = [];
    for (const file of [...files]) {
      fill(outcome, loading(`Reading ${file.name}…`));
      const body = new FormData();
      body.append("file", file);
      try {
        /** @type {Imported} */
        const { series, warnings } = await post("/imports", body);
        imported.series.push(...series);
        imported.warnings.push(...warnings);
      } catch (error) {
        const box = errorBox(error);
        box.prepend(el("p", {}, `${file.name} was not imported.`));
        failures.push(box);
      }
    }
    // Lets the same file be chosen again once it is corrected.
    input.value = "";
    busy = false;
    fill(outcome, failures);
    if (element.isConnected && imported.series.length > 0) onImported(imported);
  }

  return element;
}

/**
 * @param {Imported} imported
 * @param {import("../dom.js").Child} [next] What to do now.
 */
export function importNotice({ series, warnings }, next) {
  const changes = Object.entries(CHANGES).flatMap(([change, words]) => {
    const count = series.filter((one) => one.change === change).length;
    return count ? [`${count} ${words}`] : [];
  });
  const text = `Imported ${series.length} series: ${changes.join(", ")}. `;
  return [
    el("p", { class: "callout success", role: "status" }, text, next),
    warnings.map((message) => el("p", { class: "callout warning" }, message)),
  ];
}
