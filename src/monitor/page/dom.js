// The only ways in which the page is written. None parses markup, so names stay text.

export const byId = (id) => document.getElementById(id);

// Leaves unchanged text alone, which keeps a selection and keeps screen readers quiet.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Shows `text`, or hides the node when there is none.
export function setNotice(node, text) {
  node.hidden = !text;
  setText(node, text ?? "");
}

export function setBadge(node, { text, tone }) {
  node.className = `badge ${tone}`;
  setText(node, text);
  return node;
}

export function svg(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

// Path data through `points`. The first is repeated so that a lone point draws as a dot.
export const through = (points) =>
  "M" + [points[0], ...points].map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join("L");
