// The sortable, searchable table. Rows are added a page at a time, so that thousands of functions stay quick.

const PAGE = 150;
const USUAL_INPUT = 1000;
const collator = new Intl.Collator("en", { numeric: true });

/** The headline at the values of --at, and with every other input at one value. An unknown gets none. */
function figureOf(entry, report) {
  if (entry.figure !== undefined) return entry.figure;
  const valueOf = input => report.givenFor(input) ?? (input.kind ? undefined : USUAL_INPUT);
  const known = [...entry.quantities.values()].filter(input => valueOf(input) !== undefined);
  const point = new Map(known.map(input => [input.id, withinType(input, valueOf(input))]));
  return entry.figure = evaluator({ headline: entry.peak.upper.headline, expr: null, cases: [] }, "upper")(point).value;
}

/** A row with a null key comes last in either direction. Costs start with the dearest. */
const COLUMNS = [
  { title: "Function", key: entry => entry, order: (a, b) => collator.compare(a.name, b.name), first: 1 },
  { title: "Growth", key: entry => entry.rank ?? null, order: compare, first: -1 },
  { title: "Worst case" },
  { title: "Figure", key: figureOf, order: compare, first: -1 },
  { title: "File", key: entry => entry, order: (a, b) => collator.compare(a.file, b.file) || a.line - b.line, first: 1 },
];

const FILTERS = new Map([
  ["all", () => true],
  ...["bounded", "conditional", "open", "no bound"].map(status => [status, entry => statusOf(entry) === status]),
  ["over budget", isOverBudget],
]);

const searchTextOf = entry => entry.searchText ??= [
  entry.name, entry.file, entry.peak.upper.headline?.growth,
  ...entry.obstacles.map(obstacle => `${obstacle.message} ${placeOf(obstacle)}`)].join(" ").toLowerCase();

class FunctionTable {
  constructor(report) {
    Object.assign(this, { report, filters: new Map(), matches: [], column: null, direction: 1, chosen: null });
    byId("columns").append(...COLUMNS.map(column => element("th", { scope: "col" },
      element(column.key ? "button" : "span", column.key ? { type: "button", onclick: () => this.sortBy(column) } : {}, column.title))));
    for (const [name, accepts] of FILTERS) this.addFilter(name, accepts);
    const given = [...report.at].map(([name, value]) => `${name} = ${value}, `).join("");
    byId("caption").textContent = `Figures are at ${given}${formatNumber(USUAL_INPUT)} for every ${given && "other "}input.`;
    for (const id of ["search", "status"]) byId(id).addEventListener("input", () => this.refresh());
    byId("more").addEventListener("click", () => this.addPage());
    byId("search").addEventListener("keydown", event => this.leaveSearch(event));
    byId("rows").addEventListener("keydown", event => this.moveFocus(event));
    new IntersectionObserver(() => this.addPage(), { root: byId("scroller") }).observe(byId("more"));
    this.refresh();
  }

  addFilter(name, accepts) {
    const count = this.report.functions.filter(accepts).length;
    if (count && !this.filters.has(name)) byId("status").append(element("option", { value: name }, `${name} (${count})`));
    this.filters.set(name, accepts);
  }

  showOnly(name, accepts) {
    this.addFilter(name, accepts);
    byId("status").value = name;
    this.refresh();
  }

  sortBy(column) {
    this.direction = this.column === column ? -this.direction : column.first;
    this.column = column;
    COLUMNS.forEach((other, index) => {
      const state = other !== column ? "none" : this.direction > 0 ? "ascending" : "descending";
      byId("columns").children[index].setAttribute("aria-sort", state);
    });
    this.refresh();
  }

  order(first, second, words) {
    if (!this.column) {
      // A match in the name comes before one in an obstacle, and the very name before both.
      const nearness = ({ name }) => (name.toLowerCase() === words[0]) + words.every(word => name.toLowerCase().includes(word));
      return nearness(second) - nearness(first);
    }
    const [a, b] = [first, second].map(entry => this.column.key(entry, this.report));
    return a === null || b === null ? (a === null) - (b === null) : this.direction * this.column.order(a, b);
  }

  refresh() {
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const accepts = this.filters.get(byId("status").value || "all");
    this.matches = this.report.functions.filter(entry => accepts(entry) && words.every(word => searchTextOf(entry).includes(word)));
    this.matches.sort((a, b) => this.order(a, b, words));
    byId("rows").replaceChildren();
    byId("scroller").scrollTop = 0;
    this.addPage();
  }

  addPage() {
    const rows = byId("rows");
    rows.append(...this.matches.slice(rows.children.length, rows.children.length + PAGE).map(entry => this.row(entry)));
    byId("more").hidden = rows.children.length === this.matches.length;
    byId("count").textContent = `${this.matches.length} of ${this.report.functions.length} functions`;
  }

  row(entry) {
    const target = addressOf(this.report, entry);
    const figure = figureOf(entry, this.report);
    return element("tr", { "aria-current": entry === this.chosen, onclick: () => { location.hash = target; } },
      element("td", { title: entry.name }, element("a", { href: target }, entry.name)),
      element("td", {}, badges(entry)),
      element("td", {}, typesetWorstCase(entry)),
      element("td", {}, figure !== null && formatNumber(figure)),
      element("td", { class: "faint", title: placeOf(entry) }, placeOf(entry).split("/").at(-1)));
  }

  rowOf(entry) {
    return byId("rows").children[this.matches.indexOf(entry)];
  }

  choose(entry) {
    this.rowOf(this.chosen)?.setAttribute("aria-current", false);
    this.chosen = entry;
    this.rowOf(entry)?.setAttribute("aria-current", true);
  }

  leaveSearch(event) {
    const first = byId("rows").querySelector("a");
    if (!first || (event.key !== "Enter" && event.key !== "ArrowDown")) return;
    event.preventDefault();
    if (event.key === "Enter") first.click();
    else first.focus();
  }

  moveFocus(event) {
    const row = event.target.closest("tr");
    const next = { ArrowDown: row.nextElementSibling?.querySelector("a"),
                   ArrowUp: row.previousElementSibling?.querySelector("a") ?? byId("search") }[event.key];
    if (!next) return;
    event.preventDefault();
    next.focus();
  }
}
