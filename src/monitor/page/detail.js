// The selected instrument: its heading and its figures.

import { showHistory, showTrip } from "./charts.js";
import { byId, setBadge, setNotice, setText } from "./dom.js";
import {
  NONE,
  causes,
  clock,
  count,
  decibels,
  frequency,
  impedance,
  polar,
  returnLoss,
  vswr,
  words,
} from "./format.js";
import { currentHold } from "./hold.js";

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

function showFigures(reading, hold, referenceOhms) {
  const gamma = reading?.gamma ?? null;
  const magnitude = gamma && Math.hypot(...gamma);
  const loss = gamma && returnLoss(magnitude);
  const incident = reading?.incident_dbfs ?? null;
  const reflected = gamma && incident !== null ? incident - loss : null;
  showTile("vswr", magnitude, hold.gamma_mag, vswr);
  showTile("return-loss", loss, hold.gamma_mag?.map(returnLoss).reverse(), decibels, " dB");
  showTile("incident", incident, hold.incident_dbfs, decibels, " dBFS");
  showTile("reflected", reflected, hold.reflected_dbfs, decibels, " dBFS");
  show("gamma", gamma ? polar(gamma) : NONE);
  show("line", `Z on a ${referenceOhms} Ω line`);
  show("impedance", gamma ? impedance(gamma, referenceOhms) : NONE);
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
  showTrip(state.trip);
  const counts = [count(readings, "reading")];
  if (lost) counts.push(`${lost.toLocaleString("en")} lost`);
  if (bad_lines) counts.push(count(bad_lines, "bad line"));
  if (trips !== null) counts.push(count(trips, "trip"));
  show("counts", counts.join(" · "));
}
