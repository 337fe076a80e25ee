// All that is known of one function.

function boundRow(label, bound, typesetFirst = typesetBound) {
  const isOneShown = bound.expr === null && bound.headline !== null && bound.headline?.when !== null;
  const cases = bound.cases.length > (isOneShown ? 1 : 0) && element("details", {},
    element("summary", {}, `${bound.cases.length} ${bound.cases.length === 1 ? "case" : "cases"}`),
    element("ul", {}, bound.cases.map(item => element("li", {}, typesetCase(item)))));
  return [element("dt", {}, label), element("dd", {}, typesetFirst(bound), cases)];
}

function boundList(entry, report) {
  const textRow = (label, text) => [element("dt", {}, label), element("dd", {}, text)];
  const differs = side => !entry.never_returns && entry.final[side].expr !== entry.peak[side].expr;
  return element("dl", { class: "bounds" },
    boundRow("Worst case", entry.peak.upper, typesetWorstCase),
    entry.never_returns ? textRow("Best case", "never returns") : boundRow("Best case", entry.final.lower),
    differs("upper") && boundRow("Final, at most", entry.final.upper),
    differs("lower") && boundRow("Peak, at least", entry.peak.lower),
    entry.stack_chain && textRow("Call chain", entry.stack_chain.map((frame, index) => [
      index > 0 && " → ", element("code", { title: placeOf(frame) }, frame.function),
      element("small", { class: "faint" }, ` ${frame.bytes} bytes${frame.recursive ? ", recursive" : ""}`)])),
    Number.isInteger(entry.in_context) && textRow(`From ${report.entry}`, `at most ${formatNumber(entry.in_context)}`));
}

function remarkItem(remark) {
  return element("li", {},
    element("p", {}, prose(remark.message)),
    element("p", { class: "faint" }, placeOf(remark),
      (remark.calls ?? []).map(call => [", through ", element("code", {}, call.function), ` at ${placeOf(call)}`])),
    remark.help && element("p", { class: "help" }, "Help: ", prose(remark.help)));
}

/** A long list starts closed, so that the source stays near. */
function remarkSection(title, kind, remarks, mostOpen) {
  return remarks.length > 0 && element("details", remarks.length <= mostOpen ? { open: "" } : {},
    element("summary", { class: "heading" }, `${title} (${remarks.length})`),
    element("ul", { class: `remarks ${kind}` }, remarks.map(remarkItem)));
}

function showDetail(entry, report) {
  const pane = byId("detail");
  const budgets = entry.budgets ?? [];
  const usesIntervals = [entry.peak.upper, entry.final.lower].some(bound => bound.text.includes("|["));
  const width = Math.min(760, Math.max(280, pane.clientWidth - 48));
  pane.replaceChildren(element("div", {},
    element("a", { class: "back", href: "#" }, "← All functions"),
    element("h2", {}, element("code", {}, entry.name), " ", badges(entry)),
    element("p", { class: "faint place" }, placeOf(entry)),
    boundList(entry, report),
    usesIntervals && element("p", { class: "faint" }, typeset("|[a,b]|"), " stands for ", typeset("max(0, b - a)"), "."),
    remarkSection("Broken budgets", "broken", budgets.filter(budget => !budget.holds), Infinity),
    remarkSection("Obstacles", "obstacles", entry.obstacles, 3),
    explorer(entry, report.at, width),
    remarkSection("Budgets kept", "kept", budgets.filter(budget => budget.holds), 0),
    remarkSection("Assumptions", "assumptions", entry.assumptions, 0),
    element("h3", {}, "Source"),
    sourceView(entry, report)));
  pane.scrollTop = 0;
}
