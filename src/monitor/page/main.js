// Asks the monitor for its state, one request at a time, so a slow browser only sees fewer updates.

import { showDetail } from "./detail.js";
import { byId, setNotice } from "./dom.js";
import { showFleet } from "./fleet.js";
import { restartHold } from "./hold.js";

const PAUSE_MS = 250;
const TIMEOUT_MS = 3000;

let state = null;

function show(trouble) {
  const logTrouble = state?.log_error && `The log is not being written. ${state.log_error}`;
  setNotice(byId("banner"), trouble ?? logTrouble);
  if (!state?.instruments.length) return;
  showFleet(state.instruments, state.selected);
  showDetail(state);
}

async function fetchState() {
  const selected = /^#\d+$/.test(location.hash) ? location.hash.slice(1) : 0;
  const response = await fetch(`state/${selected}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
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
