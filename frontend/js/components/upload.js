/** Taking a file, dropped or chosen, and importing it in one step. */

import { ApiError, post } from "../api.js";
import { el, fill } from "../dom.js";
import { navigate } from "../router.js";
import { isReadOption } from "../series/read-options.js";
import { errorBox, loading } from "./states.js";

/** @import { Imported } from "../types.js" */

const LARGEST_MB = 50;
const CHANGES = {
  created: "new",
  updated: "updated with a new vintage",
  unchanged: "unchanged",
  held: "held for confirmation",
};

/**
 * The server hangs up on an oversized upload, and a browser then hides its reason.
 * @param {File} file
 */
export function checkSize(file) {
  if (file.size <= LARGEST_MB * 2 ** 20) return;
  const detail = `The file is larger than ${LARGEST_MB} MB.`;
  throw new ApiError({ status: 413, detail, remedy: "Keep only the series that you need." });
}

/** @param {(files: File[]) => unknown} onFiles */
export function dropZone(onFiles) {
  /** @param {FileList | null | undefined} list */
  function take(list) {
    const files = [...(list ?? [])];
    // Lets the same file be chosen again once it is corrected.
    input.value = "";
    if (files.length > 0) onFiles(files);
  }
  /** @type {HTMLInputElement} */
  const input = el("input", {
    type: "file",
    multiple: true,
    class: "visually-hidden",
    onchange: () => take(input.files),
  });
  /** @type {HTMLLabelElement} */
  const zone = el(
    "label",
    {
      class: "drop-zone",
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: (/** @type {DragEvent} */ event) => {
        zone.classList.remove("over");
        take(event.dataTransfer?.files);
      },
    },
    input,
    el("strong", {}, "Drop a file here, or ", el("span", { class: "link" }, "choose one")),
    el("span", { class: "hint" }, "CSV, Excel or ODS, as you keep it or as the agency publishes it"),
  );
  return zone;
}

/** @param {(imported: Imported) => unknown} onImported */
export function uploadZone(onImported) {
  const outcome = el("div");
  const element = el("div", { class: "upload" }, dropZone(upload), outcome);
  let busy = false;

  /** @param {File[]} files */
  async function upload(files) {
    if (busy) return;
    busy = true;
    /** @type {Imported} */
    const imported = { series: [], warnings: [] };
    const failures = [];
    for (const file of files) {
      fill(outcome, loading(`Reading ${file.name}…`));
      const body = new FormData();
      body.append("file", file);
      try {
        checkSize(file);
        /** @type {Imported} */
        const { series, warnings } = await post("/imports", body);
        imported.series.push(...series);
        imported.warnings.push(...warnings);
      } catch (error) {
        failures.push(failure(file, error));
      }
    }
    busy = false;
    fill(outcome, failures);
    if (!element.isConnected || imported.series.length === 0) return;
    // The caller may leave this page, and the failures with it.
    if (failures.length > 0) imported.warnings.push(`${failures.length} of the files could not be imported.`);
    onImported(imported);
  }

  return element;
}

/**
 * @param {File} file
 * @param {unknown} error
 */
function failure(file, error) {
  const box = errorBox(error);
  box.prepend(el("p", {}, `${file.name} was not imported.`));
  if (error instanceof ApiError && isReadOption(error.problem.field)) {
    const onclick = () => navigate("/series/import", { files: [file] });
    box.append(el("button", { type: "button", class: "button", onclick }, "Choose how to read it"));
  }
  return box;
}

/** @param {Imported} imported */
export function importNotice({ series, warnings }) {
  const changes = Object.entries(CHANGES).flatMap(([change, words]) => {
    const count = series.filter((one) => one.change === change).length;
    return count ? [`${count} ${words}`] : [];
  });
  const held = series
    .filter(({ change }) => change === "held")
    .map(({ id, name, jump }) => [
      `${name} keeps its stored values for now. ${jump?.reason} `,
      el("a", { href: `#/series/${id}` }, "Confirm or reject"),
    ]);
  const text = `${held.length ? "Read" : "Imported"} ${series.length} series: ${changes.join(", ")}.`;
  return [
    el("p", { class: "callout success", role: "status" }, text),
    [...held, ...warnings].map((message) => el("p", { class: "callout warning" }, message)),
  ];
}
