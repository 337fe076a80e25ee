// Parses the grammar of docs/json.md, and evaluates it in floating point, which is enough to draw and to read.

const LEVELS = [["||"], ["&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]];
const SUM_LEVEL = 3;
// Lets 3 * (1/3) round as 1 does.
const SLACK = 1e-9;
const OPERATIONS = {
  "||": (a, b) => a || b, "&&": (a, b) => a && b,
  "<": (a, b) => compare(a, b) < 0, "<=": (a, b) => compare(a, b) <= 0, "==": (a, b) => compare(a, b) === 0,
  ">": (a, b) => compare(a, b) > 0, ">=": (a, b) => compare(a, b) >= 0, "!=": (a, b) => compare(a, b) !== 0,
  "+": plus, "-": minus, "*": times, "/": over, pow: power, negate: a => times(-1, a),
  max: (...values) => values.sort(compare).at(-1), min: (...values) => values.sort(compare)[0],
  floor: a => (isPlain(a) && !Number.isInteger(a) ? Math.floor(a + SLACK + Math.abs(a) * 4 * Number.EPSILON) : a),
  ceil: a => minus(0, OPERATIONS.floor(minus(0, a))),
  log2: a => (compare(a, 1) < 0 ? 0 : isPlain(a) ? Math.log2(a) : a.log * Math.log2(10)),
  sqrt: a => (signOf(a) < 0 ? 0 : power(a, 0.5)),
};

const applied = (operator, ...operands) => ({ operator, operands });

/** A tree whose nodes have `digits`, an `id`, or an `operator` and its `operands`. */
function parse(text) {
  const tokens = text.match(/[<>=!]=|&&|\|\||[-+*/(),<>]|[^-+*/(),<>=!&|\s]+/g).reverse();

  function chain(level = 0) {
    if (level === LEVELS.length) return operand();
    // A leading minus takes the whole product, which then needs no parentheses.
    const isNegated = level === SUM_LEVEL && tokens.at(-1) === "-" && tokens.pop();
    let left = isNegated ? applied("negate", chain(level + 1)) : chain(level + 1);
    while (LEVELS[level].includes(tokens.at(-1))) left = applied(tokens.pop(), left, chain(level + 1));
    return left;
  }

  function untilClosed() {
    const items = [chain()];
    while (tokens.pop() === ",") items.push(chain());
    return items;
  }

  function operand() {
    const token = tokens.pop();
    if (token === "-") return applied("negate", operand());
    if (token === "(") return untilClosed()[0];
    if (tokens.at(-1) === "(" && tokens.pop()) return applied(token, ...untilClosed());
    return /^\d/.test(token) ? { digits: token } : { id: token };
  }

  return chain();
}

const idsOf = tree => (tree.id ? [tree.id] : (tree.operands ?? []).flatMap(idsOf));

/** At a Map from ids to numbers; null if that lacks an id. */
function evaluate(tree, point) {
  if (tree.digits) return parseInteger(tree.digits);
  if (tree.id) return point.get(tree.id) ?? null;
  const values = tree.operands.map(operand => evaluate(operand, point));
  return values.includes(null) ? null : OPERATIONS[tree.operator](...values);
}

/** All that a bound says, each with an `expr` and perhaps a `when`. Its headline comes first. */
const claimsOf = bound => [bound.headline, bound.expr !== null && bound, bound.open, ...bound.cases].filter(Boolean);

const idsOfBound = bound => claimsOf(bound).flatMap(claim => [claim.expr, claim.when ?? "0"]).map(parse).flatMap(idsOf);

/** A function that gives a bound's best `value` at a point and the first `claim` that has it; or a null value. */
function evaluator(bound, side) {
  const parsed = claimsOf(bound).map(claim => [claim, parse(claim.when ?? "0 == 0"), parse(claim.expr)]);
  const [round, better] = side === "upper" ? [OPERATIONS.floor, -1] : [OPERATIONS.ceil, 1];
  return point => parsed.reduce((best, [claim, when, formula]) => {
    const exact = evaluate(when, point) ? evaluate(formula, point) : null;
    const isBetter = exact !== null && (best.value === null || compare(round(exact), best.value) === better);
    return isBetter ? { value: round(exact), claim } : best;
  }, { value: null });
}
