// Builds elements. Text from the report only ever becomes text nodes.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(child => child || child === 0));
  return node;
}

const element = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const byId = id => document.getElementById(id);

/** Parts in backquotes become code. */
const prose = text => text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));

const faint = (...children) => element("span", { class: "faint" }, children);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const joined = (items, separator) => items.map((item, index) => [index > 0 && separator, item]);
const placeOf = item => (item.line ? `${item.file}:${item.line}` : item.file);

/** A list under a heading that folds it; nothing if it is empty. */
const listSection = (title, kind, items, isOpen = true) =>
  items.length > 0 && element("details", isOpen ? { open: "" } : {},
    element("summary", { class: "heading" }, title), element("ul", { class: `remarks ${kind}` }, items));
