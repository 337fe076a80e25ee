// Sets formulas from their trees, with powers raised, fractions stacked and inputs as C expressions.

const BINDING = { comparison: 2, sum: 3, product: 4, power: 5, atom: 6 };
const SIGNS = { "||": "or", "&&": "and", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−" };
const BRACKETS = { floor: "⌊⌋", ceil: "⌈⌉" };
const TYPE_LIMITS = { INT_MAX: 31n, UINT_MAX: 32n, INT64_MAX: 63n, UINT64_MAX: 64n };
const COMMA = ",\u00a0";

/** The summands of a tree, each with its sign. */
function summandsOf(tree, sign = 1) {
  const [first, second] = tree.operands ?? [];
  if (tree.operator === "negate") return summandsOf(first, -sign);
  if (tree.operator !== "+" && tree.operator !== "-") return [{ sign, tree }];
  return [...summandsOf(first, sign), ...summandsOf(second, tree.operator === "+" ? sign : -sign)];
}

const factorsOf = tree => (tree.operator === "*" ? tree.operands.flatMap(factorsOf) : [tree]);
const chained = (operator, trees, none) => (trees.length ? trees.reduce((a, b) => applied(operator, a, b)) : { digits: none });

/** Horner's scheme, on the unknown that most summands share. Of two that tie, a count reads better in front. */
function factored(tree, unknowns) {
  const summands = summandsOf(tree);
  if (summands.some(({ sign }) => sign < 0)) return tree;
  const products = summands.map(summand => factorsOf(summand.tree));
  const usersOf = unknown => products.filter(factors => factors.some(factor => factor.id === unknown.id));
  const weightOf = unknown => 2 * usersOf(unknown).length + !unknown.source.startsWith("cost(");
  const [shared] = [...unknowns].sort((a, b) => weightOf(b) - weightOf(a));
  const users = shared ? usersOf(shared) : [];
  if (users.length < 2) return tree;
  const sumOf = parts => factored(chained("+", parts.map(factors => chained("*", factors, "1"))), unknowns);
  const quotients = users.map(factors => factors.toSpliced(factors.findIndex(factor => factor.id === shared.id), 1));
  const rest = products.filter(factors => !users.includes(factors));
  const first = applied("*", { id: shared.id }, sumOf(quotients));
  return rest.length ? applied("+", first, sumOf(rest)) : first;
}

/** As `UINT_MAX - 3`, if the tree is a number close to the limit of a type. */
function withNamedLimit(tree) {
  for (const [name, bits] of tree.digits ? Object.entries(TYPE_LIMITS) : []) {
    const gap = BigInt(tree.digits) + 1n - (1n << bits);
    if (gap === 0n) return { name };
    if (gap * gap < 1n << 34n) return applied(gap < 0n ? "-" : "+", { name }, { digits: String(gap).replace("-", "") });
  }
  return tree;
}

/** Each method gives how tightly its result binds, and that result. */
class Typesetter {
  constructor(quantities) {
    this.quantities = quantities;
  }

  /** In parentheses if the tree binds less tightly than its place needs. */
  within(tree, needed = 0) {
    const [binding, ...content] = this.set(tree);
    return binding < needed ? ["(", content, ")"] : content;
  }

  set(tree) {
    if (tree.digits ?? tree.name) return [BINDING.atom, tree.digits ?? tree.name];
    if (tree.id) return this.input(this.quantities.get(tree.id).label);
    const { operator, operands, operands: [first, second] } = tree;
    const level = LEVELS.findIndex(operators => operators.includes(operator));
    if (operator === "/" && first.digits && second.digits) return this.fraction(first.digits, second.digits);
    if (level >= 0) return this.infix(operator, level, level === BINDING.comparison ? operands.map(withNamedLimit) : operands);
    if (operator === "negate") return [BINDING.sum, "−", this.within(first, BINDING.product)];
    if (operator === "pow") return [BINDING.power, this.within(first, BINDING.atom), element("sup", {}, this.within(second))];
    if (operator === "max" && first.digits === "0" && operands.length === 2) return this.positivePart(second);
    if (BRACKETS[operator]) return [BINDING.atom, BRACKETS[operator][0], this.within(first), BRACKETS[operator][1]];
    const name = { log2: "log₂", sqrt: "√" }[operator] ?? operator;
    return [BINDING.power, name, "(", joined(operands.map(operand => this.within(operand)), COMMA), ")"];
  }

  input(label) {
    // A C expression that binds less tightly than a product has a space or a star outside its brackets.
    const outside = label.replace(/\(.*\)|\[.*\]/, "");
    const binding = outside.includes(" ") ? BINDING.comparison : outside.includes("*") ? BINDING.sum : BINDING.atom;
    return [binding, element("var", {}, label)];
  }

  fraction(top, bottom) {
    return [BINDING.power, element("span", { class: "fraction", role: "img", "aria-label": `${top}/${bottom}` },
                                   element("span", {}, top), element("span", {}, bottom))];
  }

  infix(operator, level, [first, second]) {
    const isAssociative = ["+", "*", "&&", "||"].includes(operator);
    const left = this.within(first, level === BINDING.comparison ? BINDING.sum : level);
    const right = this.within(second, isAssociative ? level : level + 1);
    if (operator === "/") return [level, left, "/", right];
    if (operator !== "*") return [level, left, ` ${SIGNS[operator] ?? operator} `, right];
    // A line may end after the dot, unless that parts a coefficient from its term.
    if (idsOf(first).length > 0) return [level, left, "·", element("wbr", {}), right];
    return [level, left, right.flat(Infinity)[0].className !== "fence" && "·", right];
  }

  positivePart(tree) {
    if (Number(this.quantities.get(tree.id)?.min) >= 0) return this.set(tree);
    const end = sign => this.within(chained("+", summandsOf(tree).filter(item => item.sign === sign).map(item => item.tree), "0"));
    const fence = text => element("span", { class: "fence" }, text);
    return [BINDING.atom, fence("|["), end(-1), COMMA, end(1), fence("]|")];
  }
}

/** One of a function's formulas or conditions. */
function typeset(expr, entry) {
  const unknowns = [...entry.quantities.values()].filter(quantity => quantity.kind);
  return element("span", { class: "math" }, new Typesetter(entry.quantities).within(factored(parse(expr), unknowns)));
}

/** A class such as `O(n^1.5*2^(b - a))`, which has no tree. A star is a product only after an operand. */
function typesetGrowth(text) {
  const pieces = text.replace(/(?<=[\w)\]])\*/g, "·").split(/\^(\((?:[^()]|\([^()]*\))*\)|(?:[\w.]|->)+(?:\([^()]*\))?)/);
  return element("span", { class: "math" },
    pieces.map((piece, index) => (index % 2 ? element("sup", {}, piece.replace(/^\((.*)\)$/, "$1")) : piece)));
}

function typesetClaim(claim, entry) {
  const condition = claim.when === "0 == 0" ? faint(" for all inputs") : claim.when && [faint(" when "), typeset(claim.when, entry)];
  return element("span", {}, typeset(claim.expr, entry), condition);
}

/** What a bound shows on one line: its formula, or else a case that depends on the inputs. */
const firstClaimOf = bound => (bound.expr !== null ? bound : bound.cases.find(item => idsOf(parse(item.expr)).length) ?? bound.cases[0]);

const typesetBound = (bound, entry) => (firstClaimOf(bound) ? typesetClaim(firstClaimOf(bound), entry) : faint("none found"));

function typesetWorstCase(entry) {
  const { headline, expr } = entry.peak.upper;
  return headline ? typesetClaim(headline, entry) : faint(expr === null ? "none found" : "none but the width of a type");
}
