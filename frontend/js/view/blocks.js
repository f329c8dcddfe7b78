/** One renderer for each type of block. */

import { get } from "../api.js";
import { attempt } from "../components/states.js";
import { el } from "../dom.js";
import { startRun } from "../runs.js";
import { chartBlock } from "./chart.js";
import { tableBlock } from "./table.js";
import { tabs } from "./tabs.js";

/** @import { Action, Actions, Block, KeyFigures, Origin } from "./types.js" */

const TONES = { lead: "lead", plain: "prose", note: "note", warning: "callout warning" };

/**
 * @param {Block[]} blocks
 * @param {AbortSignal} signal
 * @param {Origin} origin
 * @returns {HTMLElement}
 */
export function renderBlocks(blocks, signal, origin) {
  const rendered = blocks
    .filter(({ type }) => !(origin.detached && type === "actions"))
    .map((block) => renderBlock(block, signal, origin));
  return el("div", { class: "blocks" }, rendered);
}

/**
 * @param {Block} block
 * @param {AbortSignal} signal
 * @param {Origin} origin
 * @returns {HTMLElement}
 */
function renderBlock(block, signal, origin) {
  switch (block.type) {
    case "text":
      return el("p", { class: TONES[block.tone] }, block.text);
    case "key_figures":
      return keyFigures(block);
    case "table":
      return tableBlock(block, origin);
    case "chart":
      return chartBlock(block, signal, origin);
    case "actions":
      return actionButtons(block, origin);
    case "tabs":
      return tabs(
        block.label,
        block.tabs.map(({ label, blocks }) => ({ label, content: renderBlocks(blocks, signal, origin) })),
      );
  }
}

/** @param {Pick<KeyFigures, "figures">} block */
export function keyFigures({ figures }) {
  const entries = figures.map(({ label, value, detail }) =>
    el(
      "div",
      {},
      el("dt", {}, label),
      el("dd", { class: "value" }, withEnding(value, /(?<=\d )[a-z]+$/i, "unit")),
      detail && el("dd", {}, withEnding(detail, /\S+ to \S+$/, "together")),
    ),
  );
  return el("dl", { class: "key-figures" }, entries);
}

/**
 * Sets apart a unit or a range, so that five figures fit in a row and break where they should.
 * @param {string} text
 * @param {RegExp} ending
 * @param {string} name
 */
function withEnding(text, ending, name) {
  const start = text.search(ending);
  return start < 0 ? text : [text.slice(0, start), el("span", { class: name }, text.slice(start))];
}

/**
 * @param {Actions} block
 * @param {Origin} origin
 */
function actionButtons({ actions }, { runId }) {
  /** @param {Action} action */
  async function start({ kind, request, as_submitted: fields }) {
    const { submitted_request: submitted } = await get(`/runs/${runId}`);
    await startRun(kind, { ...request, ...Object.fromEntries(fields.map((key) => [key, submitted[key]])) });
  }

  const errors = el("div");
  const buttons = actions.map((action) => {
    const button = el("button", { type: "button", class: "button" }, action.label);
    button.addEventListener("click", () => attempt(button, errors, () => start(action)));
    return button;
  });
  return el("div", { "data-needs": "analyst" }, el("div", { class: "actions" }, buttons), errors);
}
