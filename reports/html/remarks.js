// Obstacles, assumptions, budgets and assertions, each with its line and links to where it lies.

function quote(place, report) {
  const line = report.lineAt(place)?.trim();
  return line && element("code", { class: "quote" }, line);
}

/** Advice is given with the first of the remarks that share it. */
const helpLine = (remark, remarks) => remark.help && remarks.find(other => other.help === remark.help) === remark &&
  element("p", { class: "help" }, "Help: ", prose(remark.help));

function remarkItems(remarks, report) {
  return remarks.map(remark => element("li", {},
    element("p", {}, remark.verdict && [element("strong", {}, remark.verdict), ": "], prose(remark.message)),
    quote(remark, report),
    element("p", { class: "faint" }, placeLink(report, remark),
      remark.calls && [", through ", joined(remark.calls.map(call => functionLink(report, call.function, call.file)), " → ")]),
    helpLine(remark, remarks)));
}

const remarkSection = (title, kind, remarks, report, isOpen = true) =>
  listSection(`${title} (${remarks.length})`, kind, remarkItems(remarks, report), isOpen);

function obstacleSection(entry, report) {
  const { own = [], further } = Object.groupBy(entry.obstacles, ({ kind }) => (kind === "callee" ? "further" : "own"));
  const items = remarkItems(own, report);
  const links = further?.flatMap(obstacle => obstacle.calls ?? []).map(call => functionLink(report, call.function, call.file));
  if (links) items.push(element("li", {}, "Further obstacles are listed with ", joined(links, ", "), "."));
  return listSection(`Obstacles (${own.length}${links ? " and more" : ""})`, "obstacles", items);
}

/** Those that fail come first, and those that are proved start folded. */
function assertionSections(assertions, report) {
  const withVerdict = verdict => assertions.filter(assertion => assertion.verdict === verdict);
  return [remarkSection("Violated assertions", "broken", withVerdict("violated"), report),
          remarkSection("Assertions not proved", "obstacles", withVerdict("unknown"), report),
          remarkSection("Proved assertions", "kept", withVerdict("proved"), report, false)];
}
