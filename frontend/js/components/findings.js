/** A forecast in brief: its headline and first chart. */

import { el } from "../dom.js";
import { renderBlocks } from "../view/blocks.js";

/** @import { Block, View } from "../view/types.js" */

/**
 * @param {number} runId
 * @param {View} view
 * @param {AbortSignal} signal
 */
export function latestFindings(runId, view, signal) {
  const headline = view.sections[0].blocks.filter(({ type }) => type === "text" || type === "key_figures");
  const chart = firstChart(view.sections.flatMap(({ blocks }) => blocks));
  const notes = headline.filter((block) => block.type === "text" && block.tone === "note");
  const findings = headline.filter((block) => !notes.includes(block));
  const content = renderBlocks([...findings, ...(chart ? [chart] : []), ...notes], signal, {
    runId,
    simulated: view.simulated,
  });
  const more = el("a", { class: "button primary", href: `#/runs/${runId}` }, "Open the full forecast");
  content.append(el("div", { class: "actions" }, more));
  return content;
}

/**
 * @param {Block[]} blocks
 * @returns {Block | undefined}
 */
function firstChart(blocks) {
  return blocks
    .map((block) => (block.type === "tabs" ? firstChart(block.tabs.flatMap((tab) => tab.blocks)) : block))
    .find((block) => block?.type === "chart");
}
