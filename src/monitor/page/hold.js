// Minimum and maximum hold. The monitor holds since it started; a restart is this window's own,
// since the page changes nothing for anyone else.

const restarted = new Map();

const widen = (held, range) =>
  held && range ? [Math.min(held[0], range[0]), Math.max(held[1], range[1])] : (held ?? range);

export function restartHold(state) {
  restarted.set(state.selected, {
    started: state.started,
    since: Date.now(),
    since_s: state.now_s,
    gamma_mag: null,
    incident_dbfs: null,
  });
}

export function currentHold(state) {
  const hold = restarted.get(state.selected);
  if (hold?.started !== state.started) return { ...state.hold, since: state.started };
  for (const point of state.history.filter(({ time_s }) => time_s >= hold.since_s)) {
    hold.gamma_mag = widen(hold.gamma_mag, point.gamma_mag);
    hold.incident_dbfs = widen(hold.incident_dbfs, point.incident_dbfs);
  }
  return hold;
}
