/** The series found in a file: which to import, under what names, and what each would change. */

import { get } from "../api.js";
import { simulatedBadge } from "../components/headers.js";
import { listTable } from "../components/paged-list.js";
import { el, fill, uniqueId } from "../dom.js";
import { capitalise, formatNumber, formatSpan } from "../format.js";
import { choicesOf, select } from "../forms/fields.js";
import { bodyOf } from "../schema.js";
import { debounce } from "../timing.js";
import { rescaleWords } from "./held.js";
import { sparkline } from "./sparkline.js";

/** @import { ImportedSeries, Paged, Series } from "../types.js" */
/**
 * @typedef {object} Candidate
 * @property {string} name In the file.
 * @property {boolean} chosen
 * @property {string} storeAs
 * @property {string} history How a jump is confirmed, if it is.
 * @property {ImportedSeries} outcome
 */

const STEP = 100;

/**
 * @param {Candidate[]} candidates
 * @param {{onChoose: () => void, onEdit: () => void}} listeners
 */
export function previewTable(candidates, { onChoose, onEdit }) {
  const stored = el("datalist", { id: uniqueId() });
  const body = el("div", { class: "import-preview" });
  const search = el("input", { type: "search", placeholder: "Search", "aria-label": "Search the file" });
  const more = el("button", { type: "button", class: "button", onclick: () => draw(shown + STEP) });
  /** The cells that depend on the outcome. @type {Map<Candidate, {chart: Element, effect: Element}>} */
  const cells = new Map();
  let shown = STEP;
  let asked = 0;

  function matching() {
    const words = search.value.toLowerCase().split(/\s+/);
    return candidates.filter(({ name, outcome }) => {
      const text = `${name} ${outcome.title} ${outcome.frequency}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  /**
   * @param {string} q
   * @param {string} frequency
   */
  async function suggest(q, frequency) {
    asked += 1;
    const turn = asked;
    // Suggestions are a convenience, and the preview reports a server that does not answer.
    /** @type {Paged<Series> | null} */
    const found = await get("/series", { query: { q, limit: 50 } }).catch(() => null);
    if (!found || turn !== asked) return;
    const fitting = found.items.filter((one) => one.frequency === frequency && !one.derived);
    fill(
      stored,
      fitting.map(({ name, title }) => el("option", { value: name }, title)),
    );
  }

  /** @param {Candidate} candidate */
  function choiceCell(candidate) {
    const { name, outcome } = candidate;
    const box = el("input", { type: "checkbox", checked: candidate.chosen, "aria-label": `Import ${name}` });
    box.addEventListener("change", () => {
      candidate.chosen = box.checked;
      onChoose();
    });
    const facts = [
      capitalise(outcome.frequency),
      outcome.unit,
      outcome.seasonally_adjusted && "seasonally adjusted",
    ];
    return [
      el("label", {}, box, el("strong", {}, name), " ", outcome.simulated && simulatedBadge()),
      el("p", { class: "hint" }, outcome.title),
      el("p", { class: "hint" }, facts.filter(Boolean).join(" · ")),
    ];
  }

  /** @param {Candidate} candidate */
  function nameCell(candidate) {
    const input = el("input", {
      type: "text",
      value: candidate.storeAs,
      placeholder: candidate.name,
      maxlength: bodyOf("POST /series").at("name").rules.maxLength,
      list: stored.id,
      "aria-label": `Store ${candidate.name} as`,
    });
    const offer = () => suggest(input.value.trim(), candidate.outcome.frequency);
    input.addEventListener("focus", offer);
    input.addEventListener("input", debounce(offer));
    input.addEventListener("change", () => {
      candidate.storeAs = input.value.trim();
      candidate.history = "";
      onEdit();
    });
    return input;
  }

  /** @param {Candidate} candidate */
  function effect(candidate) {
    const { outcome } = candidate;
    if (outcome.refusal) return el("span", { class: "status failed" }, outcome.refusal);
    if (!outcome.jump) return describeChange(outcome);
    const choices = choicesOf(bodyOf("POST /imports/held/{id}/confirm").at("history"), {
      rescale: `Accept, and rescale the rest (${rescaleWords(outcome.jump)})`,
      keep: "Accept as a real change",
    });
    choices.unshift(["", "Decide later"]);
    const decision = select(choices, candidate.history, { "aria-label": `Jump in ${candidate.name}` });
    decision.addEventListener("change", () => {
      candidate.history = decision.value;
      onEdit();
    });
    return [describeChange(outcome), el("p", { class: "hint" }, outcome.jump.reason), decision];
  }

  /** Leaves the inputs alone, and so the keyboard's focus. */
  function showOutcomes() {
    for (const [candidate, cell] of cells) {
      const { outcome } = candidate;
      const focused = cell.effect.contains(document.activeElement);
      fill(cell.chart, sparkline(outcome.sketch ?? []), el("p", { class: "hint" }, formatSpan(outcome)));
      fill(cell.effect, effect(candidate));
      if (focused) cell.effect.querySelector("select")?.focus();
    }
  }

  /** @param {number} count */
  function draw(count) {
    shown = count;
    const found = matching();
    cells.clear();
    for (const candidate of found.slice(0, shown))
      cells.set(candidate, { chart: el("div"), effect: el("div") });
    /** @type {import("../components/paged-list.js").ListColumn<Candidate>[]} */
    const columns = [
      { label: "In the file", cell: choiceCell },
      { label: "After the import", cell: (one) => cells.get(one)?.chart, class: "period" },
      { label: "Store as a new or existing series", cell: nameCell },
      { label: "Effect", cell: (one) => cells.get(one)?.effect },
    ];
    fill(
      body,
      found.length ? listTable("Series in the file", columns, [...cells.keys()]) : "Nothing matches.",
    );
    showOutcomes();
    more.hidden = found.length <= shown;
    more.textContent = `Show more (${formatNumber(found.length - shown, 0)} left)`;
  }

  /**
   * @param {string} label
   * @param {boolean} chosen
   */
  function chooseAll(label, chosen) {
    const onclick = () => {
      for (const candidate of matching()) candidate.chosen = chosen;
      draw(shown);
      onChoose();
    };
    return el("button", { type: "button", class: "button", onclick }, label);
  }

  search.addEventListener(
    "input",
    debounce(() => draw(STEP)),
  );
  draw(STEP);
  const tools = [search, chooseAll("Choose all", true), chooseAll("Choose none", false)];
  const toolbar = el("div", { class: "actions", hidden: candidates.length < 2 }, tools);
  return { element: el("div", { class: "stack" }, toolbar, body, el("div", {}, more), stored), showOutcomes };
}

/** @param {ImportedSeries} outcome */
function describeChange({ change, added, revised }) {
  const periods = [added && `${added} new`, revised && `${revised} revised`].filter(Boolean).join(" and ");
  const words = {
    created: `New series of ${added} ${added === 1 ? "period" : "periods"}`,
    updated: periods ? `${periods} ${added + revised === 1 ? "period" : "periods"}` : "New title or unit",
    unchanged: "Unchanged",
    held: "Held for confirmation",
  };
  return el("span", { class: `status ${change}` }, words[change]);
}
