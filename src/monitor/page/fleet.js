// The list of instruments, and the summary line above it.

import { byId, setBadge, setText } from "./dom.js";
import { NONE, condition, vswr } from "./format.js";

// Rows are made once and then edited, so that the keyboard's focus stays where it is.
function addRow(body) {
  const row = body.insertRow();
  const header = row.appendChild(document.createElement("th"));
  header.scope = "row";
  header.appendChild(document.createElement("a")).href = `#${row.sectionRowIndex}`;
  row.insertCell().className = "number";
  row.insertCell().append(document.createElement("span"));
  return row;
}

function summary(instruments) {
  const conditions = instruments.map((instrument) => condition(instrument).text);
  return ["tripped", "stale", "flagged", "live"]
    .map((word) => [conditions.filter((text) => text === word).length, word])
    .filter(([number]) => number)
    .map((pair) => pair.join(" "))
    .join(" · ");
}

export function showFleet(instruments, selected) {
  const body = byId("fleet-rows");
  while (body.rows.length > instruments.length) body.deleteRow(-1);
  instruments.forEach((instrument, index) => {
    const [name, ratio, state] = (body.rows[index] ?? addRow(body)).cells;
    const gamma = instrument.reading?.gamma;
    setText(name.firstChild, instrument.name);
    name.firstChild.setAttribute("aria-current", index === selected);
    setText(ratio, gamma ? vswr(Math.hypot(...gamma)) : NONE);
    setBadge(state.firstChild, condition(instrument));
  });
  byId("fleet").hidden = instruments.length < 2;
  const text = summary(instruments);
  setText(byId("summary"), text);
  document.title = `${text} — quadprobe monitor`;
}
