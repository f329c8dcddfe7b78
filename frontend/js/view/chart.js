/** Charts. Each is drawn when it nears the screen, follows its container's width, and is drawn for paper. */

import { alertBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { loadedPlotly, loadPlotly } from "./plotly.js";

/** @import { Chart } from "./types.js" */

const DEFAULT_HEIGHT = 380;
/** Fits both A4 and US Letter inside the margins of print.css. */
const PAPER_WIDTH = 680;

/**
 * @param {Chart} chart
 * @param {AbortSignal} signal Releases the chart.
 */
export function chartBlock(chart, signal) {
  const height = chart.figure.layout?.height ?? DEFAULT_HEIGHT;
  const plot = el("div", { class: "plot" });
  plot.style.minHeight = `${height}px`;
  let drawnWidth = 0;
  let near = false;
  let printing = false;

  /** @param {number} width */
  function draw(width) {
    const plotly = loadedPlotly();
    if (!plotly || width === 0 || width === drawnWidth) return;
    if (drawnWidth) plotly.relayout(plot, { width });
    else {
      const { data, layout } = structuredClone(chart.figure);
      const font = { ...layout?.font, family: getComputedStyle(plot).fontFamily };
      plotly.newPlot(plot, data, { ...layout, font, width, height }, configuration(chart.id));
    }
    drawnWidth = width;
  }

  function update() {
    if (near && !printing && !signal.aborted) draw(plot.clientWidth);
  }

  const nearness = new IntersectionObserver(
    (entries) => {
      near = entries[entries.length - 1].isIntersecting;
      update();
    },
    { rootMargin: "400px" },
  );
  const size = new ResizeObserver(() => requestAnimationFrame(update));
  nearness.observe(plot);
  size.observe(plot);
  loadPlotly().then(update, () => fill(plot, alertBox("The chart could not be loaded. Reload the page.")));

  // The browser lays out the paper straight after this event, so drawing cannot wait for the observers.
  const beforePrint = () => {
    printing = true;
    draw(PAPER_WIDTH);
  };
  const afterPrint = () => {
    printing = false;
    requestAnimationFrame(update);
  };
  window.addEventListener("beforeprint", beforePrint, { signal });
  window.addEventListener("afterprint", afterPrint, { signal });
  signal.addEventListener("abort", () => {
    nearness.disconnect();
    size.disconnect();
    if (drawnWidth) loadedPlotly()?.purge(plot);
  });

  return el(
    "figure",
    { class: "chart", "data-chart": chart.id },
    el("figcaption", {}, chart.title),
    plot,
    chart.note && el("p", { class: "note" }, chart.note),
  );
}

/** @param {string} filename */
function configuration(filename) {
  return {
    showSendToCloud: false,
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "autoScale2d", "resetScale2d"]],
    toImageButtonOptions: { filename, scale: 2 },
  };
}
