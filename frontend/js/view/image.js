/** A chart as an image file, which carries its title and says if its data are simulated. */

import { el } from "../dom.js";
import { escapeLabel, loadedPlotly, loadPlotly } from "./plotly.js";

/** @import { Chart, Origin } from "./types.js" */

const WIDTH = 960;
const TITLE_CHARACTERS = 95;
const LINE_HEIGHT = 22;

/**
 * @param {Chart} chart
 * @param {number} height The chart's own, without its title.
 * @param {"png" | "svg"} format
 * @param {Origin} origin
 */
export async function saveImage(chart, height, format, { runId, simulated }) {
  await loadPlotly();
  const { data, layout = {} } = structuredClone(chart.figure);
  const lines = wrap(chart.title).map((line) => `<b>${escapeLabel(line)}</b>`);
  if (simulated) lines.push('<span style="color:#8a5300;font-size:13px">Simulated data</span>');
  const room = LINE_HEIGHT * (lines.length + 1);
  const size = { width: WIDTH, height: height + room };
  const font = { size: 16, color: "#14304f" };
  const place = { x: 0.015, xanchor: "left", y: 1 - 28 / size.height, yanchor: "top" };
  const titled = {
    ...layout,
    ...size,
    font: { ...layout.font, family: "Arial, Helvetica, sans-serif" },
    margin: { ...layout.margin, t: (layout.margin?.t ?? 40) + room },
    title: { text: lines.join("<br>"), font, ...place },
  };
  const options = { format, ...size, scale: format === "png" ? 2 : 1 };
  const href = await loadedPlotly()?.toImage({ data, layout: titled }, options);
  const name = `${runId ? `run-${runId}-` : ""}${chart.id}`.replace(/[^\p{L}\p{N}]+/gu, "-");
  el("a", { href, download: `${name}.${format}` }).click();
}

/** @param {string} text */
function wrap(text) {
  const line = new RegExp(`\\S.{0,${TITLE_CHARACTERS}}(?=\\s|$)|\\S{1,${TITLE_CHARACTERS}}`, "gu");
  return text.match(line) ?? [];
}
