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

const CONDITIONS = ["tripped", "stale", "flagged", "live"];

// A count of each condition, which links to the next instrument in that condition.
function showSummary(instruments, selected) {
  const conditions = instruments.map(condition);
  const links = byId("summary").children;
  const counts = [];
  CONDITIONS.forEach((word, place) => {
    const link = links[place] ?? byId("summary").appendChild(document.createElement("a"));
    const found = [...conditions.keys()].filter((index) => conditions[index].text === word);
    link.hidden = !found.length;
    if (!found.length) return setText(link, "");
    counts.push(`${found.length} ${word}`);
    setBadge(link, { text: counts.at(-1), tone: conditions[found[0]].tone });
    link.href = `#${found.find((index) => index > selected) ?? found[0]}`;
  });
  document.title = `${counts.join(" · ")} — quadprobe monitor`;
}

// The row that was last scrolled into view.
let revealed = 0;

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
  if (selected !== revealed) body.rows[selected].scrollIntoView({ block: "nearest" });
  revealed = selected;
  showSummary(instruments, selected);
}
