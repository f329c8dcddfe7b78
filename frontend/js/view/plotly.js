/** Plotly, which is large, so it is fetched only when a page has a chart. */

import { el } from "../dom.js";

/**
 * @typedef {object} Plotly
 * @property {(element: HTMLElement, data: object[], layout: object, config: object) => Promise<unknown>} newPlot
 * @property {(element: HTMLElement, changes: object) => Promise<unknown>} relayout
 * @property {(figure: object, options: object) => Promise<string>} toImage
 * @property {(element: HTMLElement) => void} purge
 */

/** @type {Promise<void> | undefined} */
let download;

/** @returns {Plotly | undefined} */
export function loadedPlotly() {
  return Reflect.get(window, "Plotly");
}

export function loadPlotly() {
  if (loadedPlotly()) return Promise.resolve();
  download ??= new Promise((resolve, reject) => {
    const onerror = () => {
      download = undefined;
      reject(new Error("Plotly could not be loaded."));
    };
    document.head.append(el("script", { src: "/static/plotly.min.js", onload: () => resolve(), onerror }));
  });
  return download;
}

/**
 * Plotly parses markup in labels.
 * @param {string} text
 */
export function escapeLabel(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
