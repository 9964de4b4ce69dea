// The Smith chart, with a radius of 100 units.

import { svg, through } from "./dom.js";
import { polar } from "./format.js";

const RADIUS = 100;
const STEPS = [0.2, 0.5, 1, 2, 5];

// An active load, or noise near a short, is drawn at the edge of the picture.
function place([re, im]) {
  const scale = RADIUS / Math.max(1, Math.hypot(re, im) / 1.08);
  return [scale * re, -scale * im];
}

function resistance(r) {
  const radius = RADIUS / (1 + r);
  return [
    svg("circle", { class: "grid", cx: RADIUS - radius, r: radius }),
    svg("text", { x: RADIUS - 2 * radius + 1.5, y: -2 }, r),
  ];
}

// The arc from the open circuit to the rim at gamma = (jx - 1) / (jx + 1).
function reactance(x) {
  const [endX, endY] = place([(x * x - 1) / (x * x + 1), (2 * x) / (x * x + 1)]);
  const radius = RADIUS / Math.abs(x);
  const label = { x: 1.11 * endX, y: 1.06 * endY + 2.2, "text-anchor": "middle" };
  return [
    svg("path", {
      class: "grid",
      d: `M${RADIUS} 0A${radius} ${radius} 0 0 ${+(x > 0)} ${endX} ${endY}`,
    }),
    svg("text", label, `${x < 0 ? "−" : ""}j${Math.abs(x)}`),
  ];
}

const GRID = [
  svg("line", { class: "grid", x1: -RADIUS, x2: RADIUS }),
  ...STEPS.flatMap((step) => [...reactance(step), ...reactance(-step)]),
  ...STEPS.flatMap(resistance),
  svg("circle", { class: "rim", r: RADIUS }),
  svg("text", { x: -RADIUS - 3, y: 2.2, "text-anchor": "end" }, "0"),
  svg("text", { x: RADIUS + 3, y: 2.2 }, "∞"),
];

// `paths` are runs of [re, im]; `gamma` and `limit` (a magnitude) may be null.
export function drawSmith(node, { paths, gamma, limit }) {
  const marks = paths.map((path) =>
    svg("path", { class: "trace ratio", d: through(path.map(place)) }),
  );
  if (limit) marks.push(svg("circle", { class: "trace limit", r: RADIUS * limit }));
  if (gamma) {
    const [cx, cy] = place(gamma);
    marks.push(svg("circle", { class: "marker", cx, cy, r: 3.4 }));
  }
  node.setAttribute("aria-label", `Smith chart: ${gamma ? polar(gamma) : "no reading"}`);
  node.replaceChildren(...GRID, ...marks);
}
