// Numbers and states as people read them.

export const NONE = "—";

export const fixed = (value, digits) =>
  value
    .toFixed(digits)
    .replace(/^-(?=.*[1-9])/, "−")
    .replace("-", "");

export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const clock = (time) => new Date(time).toLocaleString("sv");

export const gammaOfVswr = (vswr) => (vswr === Infinity ? 1 : (vswr - 1) / (vswr + 1));

export function vswr(gammaMag) {
  if (gammaMag >= 1) return "∞";
  const ratio = (1 + gammaMag) / (1 - gammaMag);
  return ratio.toFixed(ratio < 100 ? 2 : 0);
}

export const decibels = (value) =>
  Number.isFinite(value) ? fixed(value, 1) : `${value < 0 ? "−" : ""}∞`;

const PREFIXES = ["p", "n", "µ", "m", "", "k", "M", "G"];

// Three digits.
export function watts(power) {
  if (power < 1e-12) return "0 W";
  const rounded = +power.toPrecision(3);
  const step = Math.min(Math.floor(Math.log10(rounded) / 3 + 1e-9), 3);
  return `${(rounded / 1000 ** step).toPrecision(3)} ${PREFIXES[step + 4]}W`;
}

export const returnLoss = (gammaMag) => -20 * Math.log10(gammaMag);

// Z = Z0 (1 + gamma) / (1 - gamma).
export function impedance([re, im], referenceOhms) {
  const scale = referenceOhms / ((1 - re) ** 2 + im ** 2);
  const [r, x] = [scale * (1 - re ** 2 - im ** 2), scale * 2 * im];
  const size = Math.hypot(r, x);
  if (!(size < 1e5)) return "open";
  const digits = size < 1000 ? 1 : 0;
  const reactance = fixed(x, digits);
  const sign = reactance.startsWith("−") ? "−" : "+";
  return `${fixed(r, digits)} ${sign} j${reactance.replace("−", "")} Ω`;
}

// Two digits of a small number, with no exponent.
export const plusMinus = (value) =>
  `± ${value.toLocaleString("en", { maximumSignificantDigits: 2, useGrouping: false })}`;

export const polar = ([re, im]) =>
  `${Math.hypot(re, im).toFixed(3)} ∠ ${fixed((Math.atan2(im, re) * 180) / Math.PI, 1)}°`;

export const frequency = (hertz) =>
  hertz < 1e9 ? `${+(hertz / 1e6).toFixed(6)} MHz` : `${+(hertz / 1e9).toFixed(9)} GHz`;

export const words = (name) => name.replaceAll("_", " ");

const CAUSES = {
  vswr: "VSWR limit",
  reflected: "reflected-power limit",
  clipped: "clipped sample",
  stalled: "samples stopped",
  stuck: "stuck input",
  self_check: "failed self-check",
  no_weights: "no setup",
  external: "outside fault",
  host: "host fell silent",
};

export const causes = (names) =>
  names.map((name) => CAUSES[name] ?? words(name)).join(", ") || "cleared at once";

// The one word that an instrument's row and the summary give it.
export function condition({ reading, interlock }) {
  if (interlock?.state === "tripped") return { text: "tripped", tone: "bad" };
  if (!reading) return { text: "stale", tone: "warn" };
  if (reading.flags.length) return { text: "flagged", tone: "warn" };
  return { text: "live", tone: "good" };
}
