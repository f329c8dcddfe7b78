/** Charts. Each is drawn when it nears the screen, follows its container's width, and is drawn for paper. */

import { alertBox, attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { saveImage } from "./image.js";
import { loadedPlotly, loadPlotly } from "./plotly.js";

/** @import { Chart, Origin } from "./types.js" */

const FORMATS = /** @type {const} */ (["png", "svg"]);
const DEFAULT_HEIGHT = 380;
/** Fits both A4 and US Letter inside the margins of print.css. */
const PAPER_WIDTH = 680;

/**
 * @param {Chart} chart
 * @param {AbortSignal} signal Releases the chart.
 * @param {Origin} origin
 */
export function chartBlock(chart, signal, origin) {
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
      plotly.newPlot(plot, data, { ...layout, font, width, height }, configuration());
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

  /** With the reader's zoom, and the lines that they have shown or hidden. */
  function asShown() {
    if (!drawnWidth) return chart;
    return { ...chart, figure: { data: Reflect.get(plot, "data"), layout: Reflect.get(plot, "layout") } };
  }

  const errors = el("div");
  const downloads = FORMATS.map((format) => {
    const attributes = { type: "button", class: "link", title: "Download this chart" };
    const button = el("button", attributes, format.toUpperCase());
    button.addEventListener("click", () =>
      attempt(button, errors, () => saveImage(asShown(), height, format, origin)),
    );
    return button;
  });
  return el(
    "figure",
    { class: "chart", "data-chart": chart.id },
    el("figcaption", {}, chart.title),
    el("div", { class: "actions downloads" }, downloads),
    errors,
    plot,
    chart.note && el("p", { class: "note" }, chart.note),
  );
}

function configuration() {
  return {
    showSendToCloud: false,
    displaylogo: false,
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "resetScale2d"]],
  };
}
