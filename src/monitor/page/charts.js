// The selected instrument's charts: its recent past, and the frames around its last trip.

import { decibelAxis, timeAxis, vswrAxis } from "./axes.js";
import { byId, setText } from "./dom.js";
import { causes, clock, gammaOfVswr, vswr } from "./format.js";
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

// VSWR and power against the time from `zero_s`. A point is as in the monitor's history.
function drawPair([vswrId, powerId], points, zero_s, { x, limit, mark }) {
  const band = (ink, key) => ({
    ink,
    runs: runs(points, (point) => point[key] && [point.time_s - zero_s, ...point[key]]),
  });
  const ratio = [band("ratio", "gamma_mag")];
  const power = [band("incident", "incident_dbfs"), band("reflected", "reflected_dbfs")];
  drawPlot(byId(vswrId), {
    x,
    y: vswrAxis(Math.max(limit ?? 0, ...extremes(ratio))),
    series: ratio,
    limit: limit ? { y: limit, label: `limit ${vswr(limit)}` } : mark,
  });
  drawPlot(byId(powerId), { x, y: decibelAxis(extremes(power)), series: power, limit: mark });
}

export function showHistory({ history, now_s, span_s, vswr_limit }, reading) {
  const limit = vswr_limit && gammaOfVswr(vswr_limit);
  drawPair(["vswr-chart", "power-chart"], history, now_s, { x: timeAxis(-span_s, 0), limit });
  drawSmith(byId("smith"), {
    paths: runs(history, ({ gamma }) => gamma),
    gamma: reading?.gamma,
    limit,
  });
  byId("limit-key").hidden = !limit;
}

function frames({ trigger, frame_period_ns, incident_dbfs, reflected_dbfs }) {
  const only = (value) => [value, value];
  return incident_dbfs.map((incident, n) => ({
    time_s: (n - trigger) * frame_period_ns * 1e-9,
    incident_dbfs: only(incident),
    reflected_dbfs: only(reflected_dbfs[n]),
    gamma_mag: incident > WEAK_DBFS && only(10 ** ((reflected_dbfs[n] - incident) / 20)),
  }));
}

export function showTrip(trip) {
  const about = trip ? [causes(trip.causes), `seen ${clock(trip.seen)}`] : ["none seen"];
  byId("trip-frames").hidden = !trip?.waveform;
  if (trip?.waveform) {
    const points = frames(trip.waveform);
    const x = timeAxis(points[0].time_s, Math.max(points.at(-1).time_s, points[0].time_s + 1e-6));
    drawPair(["trip-vswr", "trip-power"], points, 0, { x, mark: { x: 0, label: "trip" } });
    const gammas = points.flatMap(({ gamma_mag }) => gamma_mag || []);
    if (gammas.length) about.push(`highest VSWR ${vswr(Math.max(...gammas))}`);
  } else if (trip) {
    about.push("its frames have not been read");
  }
  setText(byId("trip-about"), about.join(" · "));
}
