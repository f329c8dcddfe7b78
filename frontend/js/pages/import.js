/** Importing with a look first: drop, choose or paste, then preview, settle, choose and store. */

import { ApiError, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt, errorBox, loading } from "../components/states.js";
import { checkSize, dropZone, importNotice } from "../components/upload.js";
import { el, fill } from "../dom.js";
import { navigate } from "../router.js";
import { previewTable } from "../series/preview-table.js";
import { isReadOption, readOptions } from "../series/read-options.js";

/** @import { Candidate } from "../series/preview-table.js" */
/** @import { Imported } from "../types.js" */

/** @type {import("../router.js").Page} */
export function importPage({ state }) {
  const work = el("div", { class: "stack" });
  /** @type {File[]} */
  let waiting = [];

  /** @param {File[]} files They are taken one at a time. */
  function open([file, ...rest]) {
    waiting = rest;
    fill(work, fileImport(file, finish));
  }

  /** @param {Imported} imported */
  function finish(imported) {
    const onclick = () => navigate("/new/forecast", { imported });
    const forecast = el("button", { type: "button", class: "button primary", onclick }, "Start a forecast");
    const next =
      waiting.length > 0 &&
      el(
        "button",
        { type: "button", class: "button", onclick: () => open(waiting) },
        `Next: ${waiting[0].name}`,
      );
    const list = el("a", { class: "button", href: "#/series" }, "See the series");
    fill(work, importNotice(imported), el("div", { class: "actions" }, next, forecast, list));
    (next || forecast).focus();
  }

  /** @param {string} text */
  const openText = (text) => text.trim() && open([new File([text], "Pasted text")]);
  /** @type {HTMLTextAreaElement} */
  const pasted = el("textarea", {
    "aria-label": "Pasted table",
    placeholder: "Or paste cells from a spreadsheet here",
    wrap: "off",
    spellcheck: "false",
    oninput: (/** @type {InputEvent} */ event) =>
      event.inputType === "insertFromPaste" && openText(pasted.value),
  });
  const read = el(
    "button",
    { type: "button", class: "link", onclick: () => openText(pasted.value) },
    "Read the text",
  );
  if (state?.files?.length) open(state.files);
  const title = "Import data";
  const text = "See what a file holds and what it would change. Nothing is stored until you import it.";
  const sources = el("div", { class: "import-sources" }, dropZone(open), el("div", {}, pasted, read));
  return { title, content: [pageHeader({ title, text }), el("div", { class: "stack" }, sources, work)] };
}

/**
 * @param {File} file
 * @param {(imported: Imported) => void} onImported
 */
function fileImport(file, onImported) {
  const options = readOptions(read);
  const [messages, errors, found] = [el("div", { class: "stack" }), el("div"), el("div")];
  const button = el("button", { type: "button", class: "button primary large", onclick: store });
  const bar = el("div", { class: "import-bar stack", hidden: true }, errors, el("div", {}, button));
  /** @type {Candidate[]} */
  let candidates = [];
  let showOutcomes = () => {};
  let asked = 0;
  const chosen = () => candidates.filter((candidate) => candidate.chosen);

  /**
   * @param {string} path
   * @param {Candidate[]} [wanted] By default, all as they are in the file.
   * @returns {Promise<Imported>}
   */
  async function send(path, wanted) {
    checkSize(file);
    const body = new FormData();
    body.append("file", file);
    for (const [name, value] of options.values()) body.append(name, value);
    const choices = wanted?.map(({ name, outcome, storeAs, history }) => ({
      name,
      frequency: outcome.frequency,
      store_as: storeAs || undefined,
      history: history || undefined,
    }));
    if (choices) body.append("choices", JSON.stringify(choices));
    return post(path, body);
  }

  async function read() {
    asked += 1;
    const turn = asked;
    bar.hidden = true;
    fill(errors);
    fill(found);
    fill(messages, loading(`Reading ${file.name}…`));
    try {
      const { series, warnings } = await send("/imports?preview=true");
      if (turn !== asked) return;
      candidates = series.map((outcome) => ({
        name: outcome.name,
        chosen: true,
        storeAs: "",
        history: "",
        outcome,
      }));
      const table = previewTable(candidates, { onChoose: count, onEdit: review });
      showOutcomes = table.showOutcomes;
      fill(messages, warnings.length > 0 && warningList(warnings));
      fill(found, table.element);
      count();
      bar.hidden = false;
    } catch (error) {
      if (turn !== asked) return;
      fill(messages, errorBox(error, error instanceof ApiError && error.transient ? read : undefined));
      if (error instanceof ApiError && isReadOption(error.problem.field))
        options.ask(error.problem.field ?? "");
    }
  }

  /** Asks again what would happen, after a name or a confirmation has changed. */
  async function review() {
    asked += 1;
    const turn = asked;
    // One that is left out may bear a name that another has taken.
    const target = (/** @type {Candidate} */ one) => `${one.outcome.frequency} ${one.storeAs || one.name}`;
    const taken = new Set(chosen().map(target));
    const wanted = candidates.filter(
      (one) => one.chosen || (!taken.has(target(one)) && taken.add(target(one))),
    );
    try {
      const { series } = await send("/imports?preview=true", wanted);
      if (turn !== asked) return;
      for (const [index, candidate] of wanted.entries()) candidate.outcome = series[index];
      fill(errors);
      showOutcomes();
    } catch (error) {
      if (turn === asked) fill(errors, errorBox(error));
    }
  }

  function count() {
    button.textContent = `Import ${chosen().length} series`;
    button.disabled = chosen().length === 0;
    if (errors.hasChildNodes()) review();
  }

  function store() {
    const untouched = candidates.every((one) => one.chosen && !one.storeAs && !one.history);
    attempt(button, errors, async () => onImported(await send("/imports", untouched ? undefined : chosen())));
  }

  read();
  return [el("h2", {}, file.name), messages, options.element, found, bar];
}

/** @param {string[]} warnings */
function warningList(warnings) {
  const items = warnings.map((text) => el("li", {}, text));
  return el("div", { class: "callout warning import-warnings", tabindex: 0 }, el("ul", {}, items));
}
