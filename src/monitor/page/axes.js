// An axis is { min, max, ticks: [[value, label]], format }, where `format` is for the cursor.

import { decibels, fixed, gammaOfVswr, vswr } from "./format.js";

const VSWR_TICKS = [1, 1.05, 1.1, 1.2, 1.5, 2, 3, 5, 10, Infinity];
const TIME_UNITS = [
  [86400, "d"],
  [3600, "h"],
  [60, "min"],
  [1, "s"],
  [1e-3, "ms"],
  [1e-6, "µs"],
];

// Whole multiples of a round step that cuts the range into at most `parts`.
function roundValues(min, max, parts) {
  const decade = 10 ** Math.max(0, Math.floor(Math.log10((max - min) / parts)));
  const step = decade * [1, 2, 5, 10].find((factor) => (max - min) / (factor * decade) <= parts);
  const values = [];
  for (let n = Math.ceil(min / step); n * step <= max; n++) values.push(n * step);
  return values;
}

export function timeAxis(min, max) {
  const [unit, name] = TIME_UNITS.find(([unit]) => max - min >= 3 * unit) ?? TIME_UNITS.at(-1);
  const label = (value, digits) => `${fixed(value, digits)} ${name}`;
  const ticks = roundValues(min / unit, max / unit, 6).map((n) => [n * unit, label(n, 0)]);
  return { min, max, ticks, format: (seconds) => label(seconds / unit, 1) };
}

export function decibelAxis(levels) {
  const [low, high] = levels.length ? [Math.min(...levels), Math.max(...levels)] : [-59, -1];
  const [min, max] = [5 * Math.floor((low - 1) / 5), 5 * Math.ceil((high + 1) / 5)];
  const ticks = roundValues(min, max, 6).map((level) => [level, fixed(level, 0)]);
  return { min, max, ticks, format: decibels };
}

// Linear in |gamma|, like the face of an SWR meter, so that a full reflection has a place.
export function vswrAxis(largestGamma) {
  const tops = VSWR_TICKS.slice(3).map(gammaOfVswr);
  const max = tops.find((top) => top > largestGamma * 1.05) ?? 1;
  const ticks = [];
  for (const ratio of VSWR_TICKS) {
    const gamma = gammaOfVswr(ratio);
    const crowded = ticks.length && gamma - ticks.at(-1)[0] < max / 8;
    if (gamma <= max && !crowded) ticks.push([gamma, ratio === Infinity ? "∞" : `${ratio}`]);
  }
  return { min: 0, max, ticks, format: vswr };
}
