// All that is known of one function.

function boundRow(label, bound, entry, first = typesetBound(bound, entry)) {
  const isOneShown = bound.expr === null && bound.headline !== null && bound.headline?.when !== null &&
    (bound.headline === undefined || entry.rank !== undefined);
  const cases = bound.cases.length > (isOneShown ? 1 : 0) && element("details", {},
    element("summary", {}, counted(bound.cases.length, "case")),
    element("ul", {}, bound.cases.map(item => element("li", {}, typesetClaim(item, entry)))));
  return [element("dt", {}, label), element("dd", {}, first, cases)];
}

function boundList(entry, report) {
  const textRow = (label, text) => [element("dt", {}, label), element("dd", {}, text)];
  const differs = side => !entry.never_returns && entry.final[side].expr !== entry.peak[side].expr;
  return element("dl", { class: "bounds" },
    boundRow("Worst case", entry.peak.upper, entry, typesetWorstCase(entry)),
    entry.never_returns ? textRow("Best case", "never returns") : boundRow("Best case", entry.final.lower, entry),
    differs("upper") && boundRow("Final, at most", entry.final.upper, entry),
    differs("lower") && boundRow("Peak, at least", entry.peak.lower, entry),
    entry.stack_chain && textRow("Call chain", joined(entry.stack_chain.map(frame => [
      functionLink(report, frame.function, frame.file),
      element("small", { class: "faint" }, ` ${frame.bytes} bytes${frame.recursive ? ", recursive" : ""}`)]), " → ")),
    Number.isInteger(entry.in_context) && textRow(`From ${report.entry}`, `at most ${formatNumber(entry.in_context)}`));
}

function leadingLine(entry, report) {
  const step = part => [part.name ? functionLink(report, part.name, part.file) : `the ${part.kind}`, " at ", placeLink(report, part)];
  return element("p", { class: "leading" }, "Leading term: ", joined(entry.explanation.leading.map(step), " → "));
}

function detailView(entry, report, width) {
  const budgets = entry.budgets ?? [];
  const bounds = boundList(entry, report);
  const explorer = new Explorer(entry, report, width);
  const math = text => element("span", { class: "math" }, text);
  return element("div", {},
    element("a", { class: "back", href: "#" }, "← Overview"),
    element("h2", {}, element("code", {}, entry.name), " ", badges(entry)),
    element("p", { class: "faint place" }, placeOf(entry)),
    bounds,
    bounds.querySelector(".fence") && element("p", { class: "faint" }, math("|[a, b]|"), " stands for ", math("max(0, b − a)"), "."),
    remarkSection("Broken budgets", "broken", budgets.filter(budget => !budget.holds), report),
    assertionSections(report.assertions.filter(item => item.function === entry.name && item.file === entry.file), report),
    obstacleSection(entry, report),
    explorer.plotSection(),
    entry.explanation?.shares.length > 0 && [element("h3", {}, "Where the cost comes from"), leadingLine(entry, report), explorer.flames],
    remarkSection("Budgets kept", "kept", budgets.filter(budget => budget.holds), report, false),
    remarkSection("Assumptions", "assumptions", entry.assumptions, report, false),
    element("h3", {}, "Source"),
    sourceView(entry, report));
}
