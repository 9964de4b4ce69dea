// An axis is { min, max, ticks: [[value, label]], format }, where `format` is for the cursor.

import { clock, decibels, fixed, gammaOfVswr, vswr, watts } from "./format.js";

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

// In dBW, so that both waves show, over whole decades and at most 70 dB.
export function wattAxis(levels) {
  const known = levels.filter(Number.isFinite);
  const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [-29, -1];
  const max = 10 * Math.ceil((high + 1) / 10);
  const min = Math.max(max - 70, 10 * Math.floor((low - 1) / 10));
  const ticks = [];
  for (let level = max; level >= min; level -= max - min > 50 ? 20 : 10) {
    ticks.push([level, watts(10 ** (level / 10)).replace(/\.0+/, "")]);
  }
  return { min, max, ticks, format: (level) => watts(10 ** (level / 10)) };
}

// In seconds since 1970, with ticks at round local times.
export function calendarAxis(min, max) {
  const days = (max - min) / 86400;
  const date = new Date(1000 * min);
  const name = (options) => date.toLocaleDateString("en", options);
  const [isTick, label] =
    days < 2
      ? [() => date.getHours() % 4 === 0, () => clock(date).slice(11, 16)]
      : days < 40
        ? [() => date.getDay() === 1, () => name({ day: "numeric", month: "short" })]
        : [() => date.getDate() === 1 && date.getMonth() % 2 === 0, () => name({ month: "short" })];
  const step = () => date.setHours(days < 2 ? date.getHours() + 1 : 24, 0, 0, 0);
  const ticks = [];
  for (step(); date <= 1000 * max; step()) if (isTick()) ticks.push([date / 1000, label()]);
  return { min, max, ticks, format: (seconds) => clock(1000 * seconds).slice(5, 16) };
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
