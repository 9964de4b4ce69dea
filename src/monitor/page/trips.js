// The selected instrument's trips: their list, and the frames around one of them.

import { drawTrip } from "./charts.js";
import { byId, setText } from "./dom.js";
import { causes, clock, count, vswr } from "./format.js";
import { remembering } from "./stored.js";

const FILES = { csv: "capture", toml: "setup", "raw.csv": "raw frames" };

const fetchTrip = remembering();
// The id of an earlier trip that was picked from the list.
let picked = null;
let listed = null;

// The picked trip, or else the last one.
export async function tripToShow({ trip, trips }) {
  const entry = trips?.find(({ id }) => id === picked && id !== trip?.id);
  if (!entry) return trip;
  // Its files may have been removed by hand.
  return fetchTrip(`trips/${picked}.json`, entry.files.length).catch(() => entry);
}

function addRow(body, trip, newest) {
  const row = body.insertRow();
  const header = row.appendChild(document.createElement("th"));
  header.scope = "row";
  const button = header.appendChild(document.createElement("button"));
  button.textContent = clock(trip.seen);
  button.dataset.id = trip.id;
  button.onclick = () => (picked = newest ? null : trip.id);
  row.insertCell().textContent = causes(trip.causes);
  const links = trip.files.map((ending) =>
    Object.assign(document.createElement("a"), {
      href: `trips/${trip.id}.${ending}`,
      textContent: FILES[ending],
    }),
  );
  row.insertCell().append(...(links.length ? links : ["no frames"]));
}

function showList(trips, shown) {
  const body = byId("trip-rows");
  byId("trips").hidden = !trips?.length;
  if (trips !== listed) {
    body.replaceChildren();
    trips?.forEach((trip, index) => addRow(body, trip, index === 0));
    setText(byId("trip-count"), count(trips?.length ?? 0, "saved trip"));
    listed = trips;
  }
  for (const button of body.querySelectorAll("button")) {
    button.setAttribute("aria-current", button.dataset.id === shown?.id);
  }
}

export function showTrips({ trip: last, shown_trip: trip, trips }) {
  const about = trip ? [causes(trip.causes), `seen ${clock(trip.seen)}`] : ["none seen"];
  byId("trip-frames").hidden = !trip?.waveform;
  if (trip?.waveform) {
    const highest = drawTrip(trip.waveform);
    if (highest !== null) about.push(`highest VSWR ${vswr(highest)}`);
  } else if (trip) {
    about.push("its frames have not been read");
  }
  setText(byId("trip-title"), trip === last ? "Last trip" : "Earlier trip");
  setText(byId("trip-about"), about.join(" · "));
  showList(trips, trip);
}
