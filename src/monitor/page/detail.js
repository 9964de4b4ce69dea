// The selected instrument: its heading and its figures.

import { showHistory } from "./charts.js";
import { byId, setBadge, setNotice, setText } from "./dom.js";
import {
  NONE,
  causes,
  clock,
  count,
  decibels,
  frequency,
  impedance,
  plusMinus,
  polar,
  returnLoss,
  vswr,
  watts,
  words,
} from "./format.js";
import { currentHold } from "./hold.js";
import { showTrips } from "./trips.js";

const USUAL_OHMS = 50;

const INTERLOCK = {
  permit: { text: "Armed", tone: "good", detail: "permit high" },
  waiting: { text: "Armed", tone: "warn", detail: "permit low" },
  disarmed: { text: "Disarmed", tone: "", detail: "permit low" },
  tripped: { text: "Tripped", tone: "bad", detail: "permit low" },
};

const show = (id, text) => setText(byId(id), text);

function showHeading({ name, source, identity, frequency_hz, reading, problem }) {
  show("name", name);
  show(
    "about",
    [frequency_hz && frequency(frequency_hz), source, identity].filter(Boolean).join(" · "),
  );
  setBadge(
    byId("status"),
    reading ? { text: "live", tone: "good" } : { text: "stale", tone: "warn" },
  );
  const badge = (flag) =>
    setBadge(document.createElement("span"), { text: words(flag), tone: "warn" });
  byId("flags").replaceChildren(...(reading?.flags ?? []).map(badge));
  setNotice(byId("problem"), problem && `No reading: ${problem}.`);
}

// `value` may be null, and so may `range`, its least and greatest.
function showTile(id, value, range, format, unit = "") {
  show(id, value === null ? NONE : format(value) + unit);
  const [least, greatest] = range?.map(format) ?? [NONE, NONE];
  show(`${id}-hold`, `min ${least} · max ${greatest}`);
}

// In watts where the instrument knows them, with the peak and the level beneath.
function showPower(id, { power, peak, level }, [powers, levels]) {
  const inWatts = power !== null || (level === null && powers);
  if (inWatts) showTile(id, power, powers, watts);
  else showTile(id, level, levels, decibels, " dBFS");
  const notes = [
    peak !== null && `peak ${inWatts ? watts(peak) : decibels(peak) + " dBFS"}`,
    inWatts && level !== null && `${decibels(level)} dBFS`,
  ];
  show(`${id}-note`, notes.filter(Boolean).join(" · "));
}

// What the uncertainty of gamma makes of the VSWR, and the worst frame if that stands out.
function vswrNote(magnitude, uncertainty, worst) {
  if (worst !== null) return `worst frame ${vswr(worst)}`;
  if (uncertainty === null || magnitude >= 1) return "";
  if (magnitude + 3 * uncertainty >= 1) return `from ${vswr(Math.max(0, magnitude - uncertainty))}`;
  return plusMinus((2 * uncertainty) / (1 - magnitude) ** 2);
}

function showFigures(reading, hold, referenceOhms) {
  const known = (key) => reading?.[key] ?? null;
  const [gamma, magnitude, uncertainty] = ["gamma", "gamma_mag", "uncertainty"].map(known);
  const loss = gamma && returnLoss(magnitude);
  const heldLoss = hold.gamma_mag?.map(returnLoss).reverse();
  showTile("vswr", magnitude, hold.gamma_mag, vswr);
  show("vswr-note", vswrNote(magnitude, uncertainty, known("worst_gamma_mag")));
  showTile("return-loss", loss, heldLoss, decibels, " dB");
  for (const [id, wave, peakLevel] of [
    ["incident", "forward", "peak_dbfs"],
    ["reflected", "reflected", "peak_reflected_dbfs"],
  ]) {
    const power = known(`${wave}_w`);
    const peak = known(power === null ? peakLevel : `peak_${wave}_w`);
    // JSON has no minus infinity, which is the reflected level of a perfect match.
    const level = known(`${id}_dbfs`) ?? (magnitude === 0 && id === "reflected" ? -Infinity : null);
    showPower(id, { power, peak, level }, [hold[`${wave}_w`], hold[`${id}_dbfs`]]);
  }
  show("gamma-title", uncertainty === null ? "Γ" : `Γ ${plusMinus(uncertainty)}`);
  show("gamma", gamma ? polar(gamma) : NONE);
  show("line", referenceOhms ? `Z on a ${referenceOhms} Ω line` : `Z, assuming ${USUAL_OHMS} Ω`);
  show("impedance", gamma ? impedance(gamma, referenceOhms ?? USUAL_OHMS) : NONE);
  show("share", gamma ? `${(100 * magnitude ** 2).toFixed(1)} %` : NONE);
  show("hold-since", `Minimum and maximum since ${clock(hold.since)}`);
}

function showInterlock({ reading, interlock }) {
  const absent = reading
    ? { text: "None", detail: "a replay has none" }
    : { text: "Unknown", detail: "not reported" };
  const { text, tone = "", detail } = INTERLOCK[interlock?.state] ?? absent;
  byId("interlock-tile").className = `card ${tone}`;
  show("interlock", text);
  show(
    "interlock-detail",
    interlock?.causes.length ? `${causes(interlock.causes)} · ${detail}` : detail,
  );
}

export function showDetail(state) {
  const instrument = state.instruments[state.selected];
  const { readings, lost, bad_lines, trips } = state.counts;
  showHeading(instrument);
  showFigures(instrument.reading, currentHold(state), state.reference_ohms);
  showInterlock(instrument);
  showHistory(state, instrument.reading);
  showTrips(state);
  const counts = [count(readings, "reading")];
  if (lost) counts.push(`${lost.toLocaleString("en")} lost`);
  if (bad_lines) counts.push(count(bad_lines, "bad line"));
  if (trips !== null) counts.push(count(trips, "trip"));
  show("counts", counts.join(" · "));
}
