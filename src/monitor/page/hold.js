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
  });
}

export function currentHold(state) {
  const hold = restarted.get(state.selected);
  if (hold?.started !== state.started) return { ...state.hold, since: state.started };
  for (const point of state.history.filter(({ time_s }) => time_s >= hold.since_s)) {
    for (const key of Object.keys(state.hold)) hold[key] = widen(hold[key], point[key]);
  }
  return hold;
}
