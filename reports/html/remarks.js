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

/** There may be hundreds, so they are set when they are unfolded. */
function furtherObstacleSection(obstacles, isPartial, report) {
  const section = listSection(`${isPartial ? "At least " : ""}${counted(obstacles.length, "further obstacle")} in its callees`,
                              "obstacles further", [""], false);
  section.addEventListener("toggle", () => section.lastChild.replaceChildren(...remarkItems(obstacles, report)), { once: true });
  return section;
}

function obstacleSection(entry, report) {
  const { own = [], references } = Object.groupBy(entry.obstacles, ({ kind }) => (kind === "callee" ? "references" : "own"));
  const { obstacles, isPartial } = report.furtherObstacles(entry);
  const items = remarkItems(own, report);
  const links = references?.flatMap(obstacle => obstacle.calls ?? []).map(call => functionLink(report, call.function, call.file));
  const hasMore = obstacles.length > 0 || isPartial;
  if (hasMore) items.push(element("li", {}, "Further obstacles lie behind ", joined(links, ", "), "."));
  return [listSection(`Obstacles (${own.length}${hasMore ? " and more" : ""})`, "obstacles", items),
          obstacles.length > 0 && furtherObstacleSection(obstacles, isPartial, report)];
}

/** Those that fail come first, and those that are proved start folded. */
function assertionSections(assertions, report) {
  const withVerdict = verdict => assertions.filter(assertion => assertion.verdict === verdict);
  return [remarkSection("Violated assertions", "broken", withVerdict("violated"), report),
          remarkSection("Assertions not proved", "obstacles", withVerdict("unknown"), report),
          remarkSection("Proved assertions", "kept", withVerdict("proved"), report, false)];
}
