/** A small chart with no axes. Plain SVG, since a preview may hold hundreds. */

const NAMESPACE = "http://www.w3.org/2000/svg";
const [WIDTH, HEIGHT, MARGIN] = [150, 36, 2];

/** @param {number[]} values */
export function sparkline(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const drawn = values.length > 1 ? values : [...values, ...values];
  const points = drawn.map((value, index) => {
    const share = high > low ? (value - low) / (high - low) : 0.5;
    const y = HEIGHT - MARGIN - share * (HEIGHT - 2 * MARGIN);
    return `${((WIDTH * index) / (drawn.length - 1)).toFixed(1)},${y.toFixed(1)}`;
  });
  const line = document.createElementNS(NAMESPACE, "polyline");
  line.setAttribute("points", points.join(" "));
  const svg = document.createElementNS(NAMESPACE, "svg");
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  svg.setAttribute("class", "sparkline");
  svg.setAttribute("aria-hidden", "true");
  svg.append(line);
  return svg;
}
