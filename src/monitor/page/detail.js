// The selected instrument: its figures and its charts.

import { byId, setBadge, setNotice, setText } from "./dom.js";
import {
  NONE,
  causes,
  clock,
  count,
  fixed,
  frequency,
  gammaOfVswr,
  polar,
  vswr,
  words,
} from "./format.js";
import { currentHold } from "./hold.js";
import { decibelAxis, drawEmpty, drawPlot, linearAxis, vswrAxis } from "./plot.js";
import { drawSmith } from "./smith.js";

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

function showFigures(reading, hold) {
  const held = (range, format) =>
    `min ${range ? format(range[0]) : NONE} · max ${range ? format(range[1]) : NONE}`;
  const gamma = reading?.gamma;
  const magnitude = gamma && Math.hypot(...gamma);
  const loss = magnitude ? fixed(-20 * Math.log10(magnitude), 1) : "∞";
  show("vswr", gamma ? vswr(magnitude) : NONE);
  show("vswr-hold", held(hold.gamma_mag, vswr));
  show("gamma", gamma ? polar(gamma) : NONE);
  show("return-loss", `return loss ${gamma ? `${loss} dB` : NONE}`);
  const level = reading?.incident_dbfs ?? null;
  show("incident", level === null ? NONE : `${fixed(level, 1)} dBFS`);
  show(
    "incident-hold",
    held(hold.incident_dbfs, (level) => fixed(level, 1)),
  );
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

// The values that `pick` finds in the history, split wherever there was no reading.
function runs(history, pick) {
  const all = [[]];
  for (const point of history) {
    const value = pick(point);
    if (!value || point.after_gap) all.push([]);
    if (value) all.at(-1).push(value);
  }
  return all.filter((run) => run.length);
}

const extremes = (series) =>
  series.flatMap(({ runs }) => runs.flat().flatMap(([, low, high]) => [low, high]));

function showHistory({ history, now_s, span_s, vswr_limit }, reading) {
  const band = (ink, key) => ({
    ink,
    runs: runs(history, (point) => point[key] && [point.time_s - now_s, ...point[key]]),
  });
  const limit = vswr_limit && gammaOfVswr(vswr_limit);
  const x = linearAxis(-span_s, 0, " s");
  const reflection = [band("incident", "gamma_mag")];
  const power = [band("reflected", "reflected_dbfs"), band("incident", "incident_dbfs")];
  drawPlot(byId("vswr-chart"), {
    x,
    y: vswrAxis(Math.max(limit ?? 0, ...extremes(reflection))),
    series: reflection,
    limit: limit && { y: limit, label: `limit ${vswr(limit)}` },
  });
  drawPlot(byId("power-chart"), { x, y: decibelAxis(extremes(power)), series: power });
  drawSmith(byId("smith"), {
    paths: runs(history, ({ gamma }) => gamma),
    gamma: reading?.gamma,
    limit,
  });
  byId("limit-key").hidden = !limit;
}

function showTrip(trip) {
  show("trip-about", trip ? `${causes(trip.causes)} · seen ${clock(trip.seen)}` : "");
  if (!trip?.waveform) {
    drawEmpty(byId("trip-chart"), trip ? "No frames of this trip have been read" : "No trip seen");
    return;
  }
  const { trigger, incident_dbfs, reflected_dbfs } = trip.waveform;
  const line = (ink, levels) => ({
    ink,
    runs: [levels.map((level, n) => [n - trigger, level, level])],
  });
  const series = [line("reflected", reflected_dbfs), line("incident", incident_dbfs)];
  drawPlot(byId("trip-chart"), {
    x: linearAxis(-trigger, Math.max(1, incident_dbfs.length - 1 - trigger), "", 8),
    y: decibelAxis(extremes(series)),
    series,
    limit: { x: 0, label: "trip" },
  });
}

export function showDetail(state) {
  const instrument = state.instruments[state.selected];
  const { readings, lost, bad_lines, trips } = state.counts;
  showHeading(instrument);
  showFigures(instrument.reading, currentHold(state));
  showInterlock(instrument);
  showHistory(state, instrument.reading);
  showTrip(state.trip);
  const counts = [count(readings, "reading"), `${lost} lost`, count(bad_lines, "bad line")];
  if (trips !== null) counts.push(count(trips, "trip"));
  show("counts", counts.join(" · "));
}
