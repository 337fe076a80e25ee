// A function's source, with its loops' bounds and its obstacles in the margin.

function loopNote(loop, entry) {
  const isKnown = loop.upper.expr !== null || loop.upper.cases.length > 0;
  const isExact = loop.upper.expr !== null && loop.upper.expr === loop.lower.expr;
  return element("p", { class: isKnown ? "note loop" : "note open" },
    isKnown ? ["Body runs ", isExact ? "= " : "≤ ", typesetBound(loop.upper, entry)] : "No bound on this loop",
    Number.isInteger(loop.in_context) && `; at most ${formatNumber(loop.in_context)} from the entry`);
}

function marginNotes(entry, report) {
  const notes = new Map();
  const add = (place, note) => {
    if (place.file === entry.file) notes.set(place.line, [...(notes.get(place.line) ?? []), note]);
  };
  const explained = new Set(entry.obstacles.filter(obstacle => !obstacle.calls).map(obstacle => obstacle.line));
  for (const loop of entry.loops) {
    if (loop.upper.expr !== null || loop.upper.cases.length || !explained.has(loop.line)) add(loop, loopNote(loop, entry));
  }
  const told = new Set();
  for (const obstacle of entry.obstacles) {
    const call = obstacle.calls?.[0];
    const key = `${(call ?? obstacle).line} ${call?.function ?? obstacle.message}`;
    const text = call ? ["The call of ", functionLink(report, call.function, call.file), " has no bound"] : prose(obstacle.message);
    if (!told.has(key)) add(call ?? obstacle, element("p", { class: "note open" }, text));
    told.add(key);
  }
  return notes;
}

function sourceView(entry, report) {
  const lines = report.linesOf(entry);
  if (lines.length === 0) {
    return [element("p", { class: "faint" }, "The source file could not be read when this page was made."),
            entry.loops.map(loop => [element("code", {}, placeOf(loop)), loopNote(loop, entry)])];
  }
  const notes = marginNotes(entry, report);
  return element("div", { class: "source" }, lines.map((text, index) => {
    const own = notes.get(entry.line + index);
    return element("div", { class: own ? "line marked" : "line", id: `line-${entry.line + index}` },
      element("span", { class: "number" }, entry.line + index), element("code", {}, text),
      own && element("div", { class: "margin" }, own));
  }));
}
