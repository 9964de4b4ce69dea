// Line plots. An axis is { min, max, ticks: [[value, label]] }.

import { svg, through } from "./dom.js";
import { fixed, gammaOfVswr } from "./format.js";

const MARGIN = { left: 36, right: 22, top: 10, bottom: 20 };
const VSWR_TICKS = [1, 1.05, 1.1, 1.2, 1.5, 2, 3, 5, 10, Infinity];

// A round step that cuts `span` into at most `parts`.
function roundStep(span, parts) {
  const decade = 10 ** Math.floor(Math.log10(span / parts));
  return decade * [1, 2, 5, 10].find((factor) => span / (factor * decade) <= parts);
}

export function linearAxis(min, max, unit = "", parts = 6) {
  const step = Math.max(1, roundStep(max - min, parts));
  const ticks = [];
  for (let n = Math.ceil(min / step); n * step <= max; n++) {
    ticks.push([n * step, fixed(n * step, 0) + unit]);
  }
  return { min, max, ticks };
}

export function decibelAxis(levels) {
  if (!levels.length) return linearAxis(-60, 0, "", 4);
  const [low, high] = [Math.min(...levels) - 1, Math.max(...levels) + 1];
  return linearAxis(5 * Math.floor(low / 5), 5 * Math.ceil(high / 5), "", 5);
}

// Linear in |gamma|, like the face of an SWR meter, so that a full reflection has a place.
export function vswrAxis(largestGamma) {
  const max =
    VSWR_TICKS.slice(3)
      .map(gammaOfVswr)
      .find((top) => top > largestGamma * 1.05) ?? 1;
  const ticks = [];
  for (const vswr of VSWR_TICKS) {
    const gamma = gammaOfVswr(vswr);
    const crowded = ticks.length && gamma - ticks.at(-1)[0] < max / 8;
    if (gamma <= max && !crowded) ticks.push([gamma, vswr === Infinity ? "∞" : `${vswr}`]);
  }
  return { min: 0, max, ticks };
}

const scale =
  ({ min, max }, from, to) =>
  (value) =>
    from + (to - from) * Math.min(1, Math.max(0, (value - min) / (max - min)));

// A series is { ink, runs }; a run is a list of [x, low, high], drawn as a band between the two.
// A limit is { x, label } or { y, label }.
export function drawPlot(node, { x, y, series, limit }) {
  const [left, right] = [MARGIN.left, node.clientWidth - MARGIN.right];
  const [top, bottom] = [MARGIN.top, node.clientHeight - MARGIN.bottom];
  const [toX, toY] = [scale(x, left, right), scale(y, bottom, top)];
  const across = (value) => ({ x1: left, x2: right, y1: toY(value), y2: toY(value) });
  const down = (value) => ({ x1: toX(value), x2: toX(value), y1: top, y2: bottom });

  const marks = [];
  for (const [value, label] of y.ticks) {
    marks.push(svg("line", { class: "grid", ...across(value) }));
    marks.push(svg("text", { x: left - 6, y: toY(value) + 4, "text-anchor": "end" }, label));
  }
  for (const [value, label] of x.ticks) {
    marks.push(svg("line", { class: "grid", ...down(value) }));
    marks.push(svg("text", { x: toX(value), y: bottom + 15, "text-anchor": "middle" }, label));
  }
  for (const { ink, runs } of series) {
    for (const run of runs) {
      const edge = (side) => run.map((point) => [toX(point[0]), toY(point[side])]);
      marks.push(
        svg("path", { class: `trace band ${ink}`, d: through([...edge(2), ...edge(1).reverse()]) }),
      );
    }
  }
  if (limit) {
    const line = "x" in limit ? down(limit.x) : across(limit.y);
    marks.push(svg("line", { class: "trace limit", ...line }));
    marks.push(
      svg(
        "text",
        { class: "limit", x: line.x1 + 5, y: Math.max(top + 11, line.y1 - 5) },
        limit.label,
      ),
    );
  }
  node.replaceChildren(...marks);
}

export function drawEmpty(node, text) {
  node.replaceChildren(svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, text));
}
