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

const SIGNS = new Map([["*", "·"], ["-", "−"], ["<=", "≤"], [">=", "≥"], ["==", "="], ["!=", "≠"],
                       ["&&", "and"], ["||", "or"], [",", ",\u00a0"], [", ", ",\u00a0"]]);

function typesetTokens(text) {
  const tokens = text.match(/\|\[|\]\||\^\d+(?:\.\d+)?|[<>=!]=|&&|\|\||[A-Za-z_](?:\w|->|\.)*\(?|, ?|./g) ?? [];
  return tokens.map(token => {
    if (/^\^\d/.test(token)) return element("sup", {}, token.slice(1));
    if (/^[A-Za-z_].*(?<!\()$/.test(token)) return element("var", {}, token);
    if (token === "|[" || token === "]|") return element("span", { class: "fence" }, token);
    return SIGNS.get(token) ?? token;
  });
}

/** Cuts a sum at the signs outside all brackets, and keeps the signs. */
function summands(text) {
  const parts = [""];
  let depth = 0;
  for (const piece of text.split(/( [-+] )/)) {
    if (depth === 0 && /^ [-+] $/.test(piece)) parts.push(piece, "");
    else parts[parts.length - 1] += piece;
    depth += piece.split(/[([]/).length - piece.split(/[)\]]/).length;
  }
  return parts;
}

/** Sets a bound's `text` with powers raised and fractional coefficients stacked. */
function typeset(text) {
  return element("span", { class: "math" }, summands(text).map(part => {
    const [, sign, top, rest, bottom] = part.match(/^(-?)(\d*)\*?([^<>=]*|.*->[^<=]*)\/(\d+)$/) ?? [];
    if (!bottom) return typesetTokens(part);
    const fraction = element("span", { class: "fraction", role: "img", "aria-label": `${top || 1}/${bottom}` },
                             element("span", {}, top || "1"), element("span", {}, bottom));
    return [typesetTokens(sign), fraction, typesetTokens(rest)];
  }));
}

const typesetCase = item =>
  item.when === "0 == 0"
    ? element("span", {}, typeset(item.text), element("span", { class: "faint" }, " for all inputs"))
    : element("span", {}, typeset(item.text), element("span", { class: "faint" }, " when "), typeset(item.when_text));

/** A bound on one line: its formula, or else a case that depends on the inputs. */
function typesetBound(bound) {
  if (bound.expr !== null) return typeset(bound.text);
  const telling = bound.cases.find(item => /[A-Za-z_]/.test(item.expr)) ?? bound.cases[0];
  return telling ? typesetCase(telling) : element("span", { class: "faint" }, "none found");
}

function typesetWorstCase(bound) {
  if (bound.headline) return bound.headline.when === null ? typeset(bound.headline.text) : typesetCase(bound.headline);
  return element("span", { class: "faint" }, bound.expr === null ? "none found" : "none but the width of a type");
}

function statusOf(entry) {
  const headline = entry.peak.upper.headline;
  if (!headline) return "no bound";
  if (headline.when === null && headline.expr === entry.peak.upper.open?.expr) return "open";
  return headline.when === null ? "bounded" : "conditional";
}

const isOverBudget = entry => (entry.budgets ?? []).some(budget => !budget.holds);

function badges(entry) {
  const status = statusOf(entry);
  return [element("span", { class: `badge ${status.replace(" ", "-")}` },
                  status === "no bound" || status === "open" ? status : typeset(entry.peak.upper.headline.growth)),
          isOverBudget(entry) && [" ", element("span", { class: "badge over-budget" }, "over budget")]];
}

const placeOf = item => (item.line ? `${item.file}:${item.line}` : item.file);
