// Asks the monitor for its state, one request at a time, so a slow browser only sees fewer updates.

import { showDetail } from "./detail.js";
import { byId, setNotice } from "./dom.js";
import { showFleet } from "./fleet.js";
import { restartHold } from "./hold.js";
import { fetchJson, fetchStored } from "./stored.js";
import { tripToShow } from "./trips.js";

const PAUSE_MS = 250;

let state = null;

function show(trouble) {
  const logTrouble = state?.log_error && `The log is not being written. ${state.log_error}`;
  const storeTrouble =
    state?.store?.error && `History and trips are not being saved. ${state.store.error}`;
  const diskTrouble = [logTrouble, storeTrouble, state?.unread].filter(Boolean).join(" ");
  setNotice(byId("banner"), trouble ?? diskTrouble);
  if (!state?.instruments.length) return;
  showFleet(state.instruments, state.selected);
  showDetail(state);
}

async function fetchState() {
  const selected = /^#\d+$/.test(location.hash) ? location.hash.slice(1) : 0;
  const fresh = await fetchJson(`state/${selected}`);
  for (const { reading } of fresh.instruments.filter(({ reading }) => reading)) {
    reading.gamma = reading.gamma_mag === null ? null : [reading.gamma_re, reading.gamma_im];
  }
  // A store that cannot be read must not hide the present.
  const stored = await fetchStored(fresh).catch(() => ({ unread: "The store cannot be read." }));
  Object.assign(fresh, stored);
  return { ...fresh, shown_trip: await tripToShow(fresh) };
}

async function poll() {
  let trouble = null;
  try {
    state = await fetchState();
  } catch {
    trouble = "The monitor does not answer, so there are no readings. Trying again.";
    for (const instrument of state?.instruments ?? []) {
      Object.assign(instrument, { reading: null, interlock: null, problem: null });
    }
  }
  setTimeout(poll, PAUSE_MS);
  show(trouble);
}

byId("restart-hold").addEventListener("click", () => state && restartHold(state));
poll();
