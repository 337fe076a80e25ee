// The first screen: what fails, what keeps the most functions from a closed bound, and what is dearest.

const OVERVIEW = { causes: 5, dearest: 10 };

function causeItem(cause, report, table) {
  const blocked = new Set(cause.blocked.map(index => report.functions[index]));
  const showBlocked = () => table.showOnly(`blocked by ${placeOf(cause)}`, entry => blocked.has(entry));
  return element("li", {},
    element("p", {}, element("button", { type: "button", class: "link", onclick: showBlocked }, `Blocks ${counted(blocked.size, "function")}`),
      cause.sole_count > 0 && `, ${cause.sole_count} by itself`, ": ", prose(cause.message)),
    quote(cause, report),
    element("p", { class: "faint" }, placeLink(report, cause), " in ", functionLink(report, cause.function, cause.file)),
    helpLine(cause, report.causes),
    cause.remedy && element("p", { class: "help" }, "To paste: ", element("code", { class: "remedy" }, cause.remedy)));
}

function causeSections(report, table) {
  const items = report.causes.map(cause => causeItem(cause, report, table));
  const [first, next] = [items.slice(0, OVERVIEW.causes), items.slice(OVERVIEW.causes)];
  return [listSection(`Commonest causes of no closed bound (${first.length} of ${report.cause_count})`, "obstacles causes", first),
          listSection(`The next ${counted(next.length, "cause")}`, "obstacles", next, false)];
}

function overview(report, table) {
  const broken = report.functions.flatMap(entry => (entry.budgets ?? []).filter(budget => !budget.holds).map(budget =>
    element("li", {}, element("p", {}, functionLink(report, entry.name, entry.file)), element("p", {}, prose(budget.message)))));
  const dearest = report.dearest.slice(0, OVERVIEW.dearest).map(index => report.functions[index]).map(entry =>
    element("li", {}, functionLink(report, entry.name, entry.file), " ", badges(entry)));
  return element("div", { class: "overview" },
    remarkSection("Errors", "broken", report.errors, report),
    listSection(`Broken budgets (${broken.length})`, "broken", broken),
    assertionSections(report.assertions, report),
    causeSections(report, table),
    listSection("Dearest closed bounds", "dearest", dearest));
}
