// The selected instrument's charts: its past, and the frames around a trip.

import { calendarAxis, decibelAxis, timeAxis, vswrAxis, wattAxis } from "./axes.js";
import { byId, setText } from "./dom.js";
import { clock, gammaOfVswr, vswr, watts, words } from "./format.js";
import { drawPlot } from "./plot.js";
import { drawSmith } from "./smith.js";

// Two counts, under which a reading is flagged as weak and gamma means nothing.
const WEAK_DBFS = -84;

// The values that `pick` finds in `points`, split wherever there was no reading.
function runs(points, pick) {
  const all = [[]];
  for (const point of points) {
    const value = pick(point);
    if (!value || point.after_gap) all.push([]);
    if (value) all.at(-1).push(value);
  }
  return all.filter((run) => run.length);
}

const extremes = (series) =>
  series.flatMap(({ runs }) => runs.flat().flatMap(([, low, high]) => [low, high]));

const spanInDbw = (range) => range.map((power) => 10 * Math.log10(power));
const topInDbw = ([, greatest]) => spanInDbw([greatest, greatest]);

// VSWR and power against the time from `zero_s`. A point is as in the monitor's history: each
// figure is [least, greatest]. Returns whether there are peak powers.
function drawPair([vswrId, powerId], points, zero_s, { x, limit, marks = [] }) {
  const band = (ink, key, edges = (range) => range) => ({
    ink,
    runs: runs(points, (point) => point[key] && [point.time_s - zero_s, ...edges(point[key])]),
  });
  const ratio = [band("ratio", "gamma_mag")];
  const inWatts = points.some((point) => point.forward_w);
  const power = inWatts
    ? [
        band("incident", "forward_w", spanInDbw),
        band("incident peak", "peak_forward_w", topInDbw),
        band("reflected", "reflected_w", spanInDbw),
        band("reflected peak", "peak_reflected_w", topInDbw),
      ]
    : [band("incident", "incident_dbfs"), band("reflected", "reflected_dbfs")];
  drawPlot(byId(vswrId), {
    x,
    y: vswrAxis(Math.max(limit ?? 0, ...extremes(ratio))),
    series: ratio,
    limits: limit ? [...marks, { y: limit, label: `limit ${vswr(limit)}` }] : marks,
  });
  const y = (inWatts ? wattAxis : decibelAxis)(extremes(power));
  drawPlot(byId(powerId), { x, y, series: power, limits: marks });
  setText(byId(`${powerId}-unit`), inWatts ? "" : ", dBFS");
  return power.some(({ ink, runs }) => ink.endsWith("peak") && runs.length);
}

// The worst of a stored span, in words.
function spanInBrief(points) {
  const having = (key) => points.filter((point) => point[key]);
  const worst = (key) =>
    having(key).reduce((one, other) => (one?.[key][1] >= other[key][1] ? one : other), null);
  const [ratio, peak, forward] = [worst("gamma_mag"), worst("peak_forward_w"), having("forward_w")];
  const mean = forward.reduce((sum, point) => sum + point.mean_forward_w, 0) / forward.length;
  const flags = [...new Set(points.flatMap((point) => point.flags))].map(words);
  const parts = [
    ratio && `worst VSWR ${vswr(ratio.gamma_mag[1])} at ${minute(ratio.time_s)}`,
    forward.length && `forward ${watts(mean)} on average`,
    peak && `peak ${watts(peak.peak_forward_w[1])}`,
    flags.length && `flags: ${flags.join(", ")}`,
  ];
  return parts.filter(Boolean).join(" · ") || "no readings in this span";
}

const minute = (time_s) => clock(1000 * time_s).slice(0, -3);

function drawStored({ points, now_s, span_s, interval_s }, limit) {
  const follows = (n) => points[n].time_s - points[n - 1]?.time_s === interval_s;
  const broken = points.map((point, n) => ({ ...point, after_gap: !follows(n) }));
  const trips = points.filter(({ tripped }, n) => tripped && !(follows(n) && points[n - 1].tripped));
  const marks = trips.map(({ time_s }) => ({ x: time_s, label: trips.length === 1 ? "trip" : "" }));
  const x = calendarAxis(now_s - span_s, now_s);
  return drawPair(["vswr-chart", "power-chart"], broken, 0, { x, limit, marks });
}

export function showHistory({ history, now_s, span_s, vswr_limit, store, span }, reading) {
  const limit = vswr_limit && gammaOfVswr(vswr_limit);
  const hasPeaks = span
    ? drawStored(span, limit)
    : drawPair(["vswr-chart", "power-chart"], history, now_s, { x: timeAxis(-span_s, 0), limit });
  drawSmith(byId("smith"), {
    paths: runs(history, ({ gamma }) => gamma),
    gamma: reading?.gamma,
    limit,
  });
  byId("limit-key").hidden = !limit;
  byId("peak-key").hidden = !hasPeaks;
  byId("spans").disabled = !store;
  const advice = store ? "" : "Start the monitor with --store to keep history and trips.";
  setText(byId("span-about"), span ? spanInBrief(span.points) : advice);
}

function frames(waveform) {
  const { trigger, frame_period_ns, full_scale_dbm, line_loss_db } = waveform;
  const only = (value) => [value, value];
  const inWatts = (dbfs) =>
    full_scale_dbm !== null && only(10 ** ((dbfs + full_scale_dbm - 30) / 10));
  return waveform.incident_dbfs.map((incident, n) => {
    const reflected = waveform.reflected_dbfs[n];
    const gammaDb = reflected - incident + 2 * line_loss_db;
    return {
      time_s: (n - trigger) * frame_period_ns * 1e-9,
      incident_dbfs: only(incident),
      reflected_dbfs: only(reflected),
      forward_w: inWatts(incident),
      reflected_w: inWatts(reflected),
      gamma_mag: incident > WEAK_DBFS && only(10 ** (gammaDb / 20)),
    };
  });
}

// Returns the highest |gamma| of a frame, or null.
export function drawTrip(waveform) {
  const points = frames(waveform);
  const x = timeAxis(points[0].time_s, Math.max(points.at(-1).time_s, points[0].time_s + 1e-6));
  drawPair(["trip-vswr", "trip-power"], points, 0, { x, marks: [{ x: 0, label: "trip" }] });
  const gammas = points.flatMap(({ gamma_mag }) => gamma_mag || []);
  return gammas.length ? Math.max(...gammas) : null;
}
