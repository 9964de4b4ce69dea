// What the monitor's store holds of the selected instrument: a span of history, and its trips.

import { byId } from "./dom.js";

const HISTORY_PERIOD_MS = 10000;
const TIMEOUT_MS = 3000;

export async function fetchJson(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

// A function that gives the JSON at a path, and asks again only when the path or `version` changes.
export function remembering() {
  let known = {};
  return async (path, version) => {
    if (known.path !== path || known.version !== version) {
      known = { path, version, value: await fetchJson(path) };
    }
    return known.value;
  };
}

const [fetchSpan, fetchTrips] = [remembering(), remembering()];

// `span` is null for the live charts, and both are null without a store.
export async function fetchStored({ store, selected, started, instruments }) {
  if (!store || !instruments.length) return { span: null, trips: null };
  const span = byId("spans").querySelector(":checked").value;
  const version = `${started} ${store.revision}`;
  const period = Math.floor(Date.now() / HISTORY_PERIOD_MS);
  return {
    span: span ? await fetchSpan(`state/${selected}/${span}`, `${version} ${period}`) : null,
    trips: await fetchTrips(`state/${selected}/trips`, version),
  };
}
