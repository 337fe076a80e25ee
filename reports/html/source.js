// A function's source, with its loops' bounds and its obstacles in the margin.

/** The lines from the function's name to the brace that closes its body. */
function functionLines(lines, first, limit) {
  const text = lines.slice(first - 1, limit).join("\n");
  let depth = 0;
  for (const token of text.matchAll(/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[{}]/g)) {
    if (token[0] === "{") depth++;
    if (token[0] === "}" && --depth === 0) return lines.slice(first - 1, first - 1 + text.slice(0, token.index).split("\n").length);
  }
  // Conditional compilation can leave the braces unbalanced.
  return text.split("\n");
}

function loopNote(loop) {
  const isKnown = loop.upper.expr !== null || loop.upper.cases.length > 0;
  const isExact = loop.upper.expr !== null && loop.upper.expr === loop.lower.expr;
  return element("p", { class: isKnown ? "note loop" : "note open" },
    isKnown ? ["Body runs ", isExact ? "= " : "≤ ", typesetBound(loop.upper)] : "No bound on this loop",
    Number.isInteger(loop.in_context) && `; at most ${formatNumber(loop.in_context)} from the entry`);
}

function marginNotes(entry) {
  const notes = new Map();
  const add = (place, note) => {
    if (place.file === entry.file) notes.set(place.line, [...(notes.get(place.line) ?? []), note]);
  };
  const explained = new Set(entry.obstacles.filter(obstacle => !obstacle.calls).map(obstacle => obstacle.line));
  for (const loop of entry.loops) {
    if (loop.upper.expr !== null || loop.upper.cases.length || !explained.has(loop.line)) add(loop, loopNote(loop));
  }
  const told = new Set();
  for (const obstacle of entry.obstacles) {
    const call = obstacle.calls?.[0];
    const text = call ? `The call of \`${call.function}\` has no bound` : obstacle.message;
    const key = `${(call ?? obstacle).line} ${text}`;
    if (!told.has(key)) add(call ?? obstacle, element("p", { class: "note open" }, prose(text)));
    told.add(key);
  }
  return notes;
}

function sourceView(entry, report) {
  const lines = report.sources.get(entry.file) ?? [];
  if (entry.line < 1 || entry.line > lines.length) {
    return [element("p", { class: "faint" }, "The source file could not be read when this page was made."),
            entry.loops.map(loop => [element("code", {}, placeOf(loop)), loopNote(loop)])];
  }
  const next = report.functions.filter(other => other.file === entry.file && other.line > entry.line)
    .reduce((least, other) => Math.min(least, other.line - 1), lines.length);
  const notes = marginNotes(entry);
  return element("div", { class: "source" },
    functionLines(lines, entry.line, next).map((text, index) => {
      const own = notes.get(entry.line + index);
      return element("div", { class: own ? "line marked" : "line" },
        element("span", { class: "number" }, entry.line + index), element("code", {}, text),
        own && element("div", { class: "margin" }, own));
    }));
}
