// Line plots, with a cursor that reads the values under the pointer.

import { svg, through } from "./dom.js";

const MARGIN = { left: 50, right: 22, top: 18, bottom: 22 };
const LABEL_PIXELS = 54;
// How far the cursor looks for a point, so that it reads nothing in a gap.
const REACH_PIXELS = 12;

// The pointer's place across each plot that it is over.
const pointers = new Map();

const scale =
  ({ min, max }, from, to) =>
  (value) =>
    from + (to - from) * Math.min(1, Math.max(0, (value - min) / (max - min)));

// Where values fall in `node`.
function frame(node, x, y) {
  const [left, right] = [MARGIN.left, node.clientWidth - MARGIN.right];
  const [top, bottom] = [MARGIN.top, node.clientHeight - MARGIN.bottom];
  const [toX, toY] = [scale(x, left, right), scale(y, bottom, top)];
  const across = (value) => ({ x1: left, x2: right, y1: toY(value), y2: toY(value) });
  const down = (value) => ({ x1: toX(value), x2: toX(value), y1: top, y2: bottom });
  return { left, right, top, bottom, toX, toY, across, down };
}

function grid({ x, y }, { left, right, bottom, toX, toY, across, down }) {
  const crowded = (right - left) / x.ticks.length < LABEL_PIXELS;
  const zero = x.ticks.findIndex(([value]) => value === 0);
  const labelled = x.ticks.filter((_, n) => !crowded || (n - zero) % 2 === 0);
  return [
    ...y.ticks.flatMap(([value, label]) => [
      svg("line", { class: "grid", ...across(value) }),
      svg("text", { x: left - 6, y: toY(value) + 4, "text-anchor": "end" }, label),
    ]),
    ...x.ticks.map(([value]) => svg("line", { class: "grid", ...down(value) })),
    ...labelled.map(([value, label]) =>
      svg("text", { x: toX(value), y: bottom + 17, "text-anchor": "middle" }, label),
    ),
  ];
}

function bands({ series }, { toX, toY }) {
  return series.flatMap(({ ink, runs }) =>
    runs.map((run) => {
      const edge = (side) => run.map((point) => [toX(point[0]), toY(point[side])]);
      const outline = through([...edge(2), ...edge(1).reverse()]);
      return svg("path", { class: `trace band ${ink}`, d: outline });
    }),
  );
}

const limitLines = ({ limits }, area) => limits.flatMap((limit) => limitLine(limit, area));

function limitLine(limit, { across, down }) {
  const line = "x" in limit ? down(limit.x) : across(limit.y);
  const place =
    "x" in limit
      ? { x: line.x1 - 5, y: line.y1 + 12, "text-anchor": "end" }
      : { x: line.x1 + 5, y: line.y1 - 5 };
  return [
    svg("line", { class: "trace limit", ...line }),
    svg("text", { class: "limit", ...place }, limit.label),
  ];
}

function cursor({ x, y, series }, { right, top, toX, down }, pixel) {
  const distance = ([time]) => Math.abs(toX(time) - pixel);
  const near = series.flatMap(({ runs }) => runs.flat()).filter((p) => distance(p) < REACH_PIXELS);
  if (!near.length) return [];
  const [time] = near.reduce((one, other) => (distance(other) < distance(one) ? other : one));
  const text = svg("text", { class: "cursor", x: right, y: top - 6 }, x.format(time));
  for (const { ink, runs } of series) {
    const range = runs.flat().find((point) => point[0] === time);
    if (!range) continue;
    const values = [...new Set(range.slice(1).map(y.format))].join(" to ");
    text.append(svg("tspan", { class: ink, dx: 10 }, values));
  }
  return [svg("line", { class: "rim", ...down(time) }), text];
}

// A plot is { x, y, series, limits }, with `x` and `y` from axes.js.
// A series is { ink, runs }; a run is a list of [x, low, high], drawn as a band between the two.
// A limit is { x, label } or { y, label }.
export function drawPlot(node, plot) {
  const area = frame(node, plot.x, plot.y);
  const overlay = svg("g", {});
  const point = (pixel) => {
    pointers.set(node, pixel);
    overlay.replaceChildren(...cursor(plot, area, pixel));
  };
  node.replaceChildren(...[grid, limitLines, bands].flatMap((draw) => draw(plot, area)), overlay);
  point(pointers.get(node));
  node.onpointermove = node.onpointerdown = (event) =>
    point(event.clientX - node.getBoundingClientRect().left);
  // A finger leaves as soon as it lifts, and its cursor should stay to be read.
  node.onpointerleave = (event) => event.pointerType === "touch" || point(undefined);
}
