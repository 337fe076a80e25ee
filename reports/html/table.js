// The sortable, searchable table. Rows are added a page at a time, so that thousands of functions stay quick.

const PAGE = 150;
const collator = new Intl.Collator("en", { numeric: true });

/** Orders by degree, and puts the functions without a closed headline last. */
function growthRank(entry) {
  const headline = entry.peak.upper.headline;
  return headline && statusOf(entry) !== "open" ? headline.degree ?? 1000 : 1001;
}

/** The worst case with every input at 1000, to order bounds of one degree. */
function sizeOf(entry) {
  const point = new Map(entry.inputs.map(input => [input.id, 1000]));
  return entry.size ??= Math.min(Number.MAX_VALUE, evaluator(entry.peak.upper, "upper")(point) ?? Infinity);
}

const COLUMNS = [
  { title: "Function", order: (a, b) => collator.compare(a.name, b.name) },
  { title: "Growth", order: (a, b) => growthRank(a) - growthRank(b) },
  { title: "Worst case", order: (a, b) => growthRank(a) - growthRank(b) || sizeOf(a) - sizeOf(b) },
  { title: "File", order: (a, b) => collator.compare(a.file, b.file) || a.line - b.line },
];

const FILTERS = new Map([
  ["all", () => true],
  ...["bounded", "conditional", "open", "no bound"].map(status => [status, entry => statusOf(entry) === status]),
  ["over budget", isOverBudget],
]);

class FunctionTable {
  constructor(functions) {
    Object.assign(this, { functions, matches: [], column: null, direction: 1, chosen: null });
    byId("columns").append(...COLUMNS.map(column => element("th", { scope: "col" },
      element("button", { type: "button", onclick: () => this.sortBy(column) }, column.title))));
    for (const [name, accepts] of FILTERS) {
      const count = functions.filter(accepts).length;
      if (count) byId("status").append(element("option", { value: name }, `${name} (${count})`));
    }
    for (const id of ["search", "status"]) byId(id).addEventListener("input", () => this.refresh());
    byId("more").addEventListener("click", () => this.addPage());
    byId("rows").addEventListener("keydown", event => this.moveFocus(event));
    new IntersectionObserver(() => this.addPage(), { root: byId("scroller") }).observe(byId("more"));
    this.refresh();
  }

  sortBy(column) {
    this.direction = this.column === column ? -this.direction : 1;
    this.column = column;
    COLUMNS.forEach((other, index) => {
      const state = other !== column ? "none" : this.direction > 0 ? "ascending" : "descending";
      byId("columns").children[index].setAttribute("aria-sort", state);
    });
    this.refresh();
  }

  refresh() {
    const words = byId("search").value.toLowerCase().split(/\s+/);
    const accepts = FILTERS.get(byId("status").value || "all");
    this.matches = this.functions.filter(entry => {
      const text = `${entry.name} ${entry.file} ${entry.peak.upper.headline?.growth ?? ""}`.toLowerCase();
      return accepts(entry) && words.every(word => text.includes(word));
    });
    if (this.column) this.matches.sort((a, b) => this.direction * this.column.order(a, b));
    byId("rows").replaceChildren();
    byId("scroller").scrollTop = 0;
    this.addPage();
  }

  addPage() {
    const rows = byId("rows");
    rows.append(...this.matches.slice(rows.children.length, rows.children.length + PAGE).map(entry => this.row(entry)));
    byId("more").hidden = rows.children.length === this.matches.length;
    byId("count").textContent = `${this.matches.length} of ${this.functions.length} functions`;
  }

  row(entry) {
    const target = `#${entry.index}`;
    return element("tr", { "data-index": entry.index, "aria-current": entry === this.chosen,
                           onclick: () => { location.hash = target; } },
      element("td", { title: entry.name }, element("a", { href: target }, entry.name)),
      element("td", {}, badges(entry)),
      element("td", {}, typesetWorstCase(entry.peak.upper)),
      element("td", { class: "faint", title: placeOf(entry) }, placeOf(entry).split("/").at(-1)));
  }

  rowOf(entry) {
    return entry && byId("rows").querySelector(`[data-index="${entry.index}"]`);
  }

  choose(entry) {
    this.rowOf(this.chosen)?.setAttribute("aria-current", false);
    this.chosen = entry;
    this.rowOf(entry)?.setAttribute("aria-current", true);
  }

  moveFocus(event) {
    const row = event.target.closest("tr");
    const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector("a").focus();
  }
}
