// The report as the page holds it: that of docs/json.md, with the additions of reports/html.cpp.

/** Undoes the `ValueTable` of reports/html.cpp. Equal values come back as one object. */
function unpack(table) {
  const values = [];
  for (const entry of table) {
    const [keys, ...items] = Array.isArray(entry) ? entry[0].split(" ").map(index => values[parseInt(index, 36)]) : [];
    values.push(keys ? Object.fromEntries(keys.map((key, index) => [key, items[index]])) : keys === null ? items : entry);
  }
  return values.at(-1);
}

/** A function's inputs and unknowns by id, each with a label that no other has. */
function quantitiesOf(entry) {
  const all = [entry, entry.explanation ?? {}].flatMap(({ inputs = [], unknowns = [] }) =>
    [...inputs, ...unknowns.map(unknown => ({ ...unknown, min: 0 }))]);
  const isAmbiguous = item => item.id === `global_${item.source}` || all.some(other => other !== item && other.source === item.source);
  return new Map(all.map(item => [item.id, { ...item, label: isAmbiguous(item) || !item.source ? item.id : item.source }]));
}

class Report {
  constructor(data) {
    Object.assign(this, data, {
      functions: data.functions.map(entry => ({ ...entry, quantities: quantitiesOf(entry) })),
      sources: new Map(data.sources.map(([file, text]) => [file, text.split("\n")])),
      quotes: new Map(data.quotes),
      at: new Map(Object.entries(data.at ?? {})),
      assertions: data.assertions ?? [],
    });
    this.byName = Map.groupBy(this.functions, entry => entry.name);
    this.listsByName = Map.groupBy([...this.functions, ...data.callees ?? []], entry => entry.name);
    this.byFile = Map.groupBy(this.functions, entry => entry.file);
  }

  /** Of several with that name, the one in that file if there is one. */
  named(name, file, index = this.byName) {
    const namesakes = index.get(name) ?? [];
    return namesakes.find(entry => entry.file === file) ?? namesakes[0];
  }

  /** The obstacles that a function only refers to, as `ObstacleLists::beyond` finds them. */
  furtherObstacles(entry) {
    const keyOf = obstacle => `${placeOf(obstacle)} ${obstacle.column} ${obstacle.message}`;
    const references = entry.obstacles.filter(({ kind }) => kind === "callee");
    const [seen, told, obstacles] = [new Set(), new Set(entry.obstacles.map(keyOf)), []];
    for (const { calls, file } of references) {
      const list = this.named(calls?.at(-1)?.function, file, this.listsByName);
      for (const obstacle of seen.has(list) ? [] : list?.obstacles ?? []) {
        const reached = { ...obstacle, calls: [...calls, ...obstacle.calls ?? []] };
        if (obstacle.kind === "callee") references.push(reached);
        else if (!told.has(keyOf(obstacle))) obstacles.push(reached);
        told.add(keyOf(obstacle));
      }
      seen.add(list);
    }
    return { obstacles, isPartial: seen.has(undefined) };
  }

  /** The lines from a function's name to the brace that closes its body; none if its file was not read. */
  linesOf(entry) {
    const lines = this.sources.get(entry.file) ?? [];
    const end = this.byFile.get(entry.file).find(other => other.line > entry.line)?.line ?? Infinity;
    const own = entry.line > 0 ? lines.slice(entry.line - 1, end - 1) : [];
    const text = own.join("\n");
    let depth = 0;
    for (const token of text.matchAll(/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[{}]/g)) {
      if (token[0] === "{") depth++;
      if (token[0] === "}" && --depth === 0) return own.slice(0, text.slice(0, token.index).split("\n").length);
    }
    // Conditional compilation can leave the braces unbalanced.
    return own;
  }

  /** The function whose source shows that line, if any. */
  holderOf(place) {
    const entry = this.byFile.get(place.file)?.findLast(other => other.line <= place.line);
    return entry && place.line < entry.line + this.linesOf(entry).length ? entry : undefined;
  }

  lineAt(place) {
    return this.sources.get(place.file)?.[place.line - 1] ?? this.quotes.get(placeOf(place));
  }

  /** What --at gives an input or an unknown, by its id or its source. */
  givenFor(quantity) {
    const value = this.at.get(quantity.id) ?? (quantity.id === `global_${quantity.source}` ? undefined : this.at.get(quantity.source));
    return value === undefined ? undefined : Number(value);
  }
}

function statusOf(entry) {
  const headline = entry.peak.upper.headline;
  if (!headline) return "no bound";
  if (entry.rank === undefined) return "open";
  return headline.when === null ? "bounded" : "conditional";
}

const isOverBudget = entry => (entry.budgets ?? []).some(budget => !budget.holds);
const withinType = (input, value) => Math.min(Math.max(value, Number(input.min ?? -Infinity)), Number(input.max ?? Infinity));

function badges(entry) {
  const status = statusOf(entry);
  const growth = entry.rank === undefined ? null : entry.peak.upper.headline.growth;
  return [element("span", { class: `badge ${status.replace(" ", "-")}`, title: growth ?? status }, growth ? typesetGrowth(growth) : status),
          isOverBudget(entry) && [" ", element("span", { class: "badge over-budget" }, "over budget")]];
}
