// Evaluates the grammar of docs/json.md in floating point, which is enough to draw and to read.

const LEVELS = [["||"], ["&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]];
// Lets 3 * (1/3) round as 1 does.
const SLACK = 1e-9;
const OPERATIONS = {
  "||": (a, b) => a || b, "&&": (a, b) => a && b,
  "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
  "==": (a, b) => a === b, "!=": (a, b) => a !== b,
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b,
  max: Math.max, min: Math.min, pow: Math.pow,
  floor: a => Math.floor(a + SLACK + Math.abs(a) * 4 * Number.EPSILON),
  ceil: a => 0 - OPERATIONS.floor(-a),
  log2: a => Math.log2(Math.max(1, a)), sqrt: a => Math.sqrt(Math.max(0, a)),
};

/** Turns a formula into a function of a Map from input ids to numbers. */
function compile(text) {
  const tokens = text.match(/[<>=!]=|&&|\|\||[-+*/(),<>]|[^-+*/(),<>=!&|\s]+/g).reverse();
  const apply = (name, operands) => point => OPERATIONS[name](...operands.map(operand => operand(point)));

  function chain(level = 0) {
    if (level === LEVELS.length) return operand();
    let left = chain(level + 1);
    while (LEVELS[level].includes(tokens.at(-1))) left = apply(tokens.pop(), [left, chain(level + 1)]);
    return left;
  }

  function untilClosed() {
    const items = [chain()];
    while (tokens.pop() === ",") items.push(chain());
    return items;
  }

  function operand() {
    const token = tokens.pop();
    if (token === "-") return apply("-", [() => 0, operand()]);
    if (token === "(") return untilClosed()[0];
    if (tokens.at(-1) === "(" && tokens.pop()) return apply(token, untilClosed());
    return /^\d/.test(token) ? () => Number(token) : point => point.get(token);
  }

  return chain();
}

/** A function that gives the best of a bound's formula and cases at a point, or null. */
function evaluator(bound, side) {
  const claims = bound.cases.map(item => [compile(item.when), compile(item.expr)]);
  if (bound.expr !== null) claims.push([() => true, compile(bound.expr)]);
  return point => {
    const values = claims.filter(([when]) => when(point)).map(([, value]) => value(point));
    if (values.length === 0) return null;
    return side === "upper" ? OPERATIONS.floor(Math.min(...values)) : OPERATIONS.ceil(Math.max(...values));
  };
}

function formatNumber(value) {
  if (value === null || Number.isNaN(value)) return "no bound";
  return Math.abs(value) < 1e12 ? (value + 0).toLocaleString("en") : "≈ " + value.toExponential(3);
}

/** Whether a formula or a condition of one of the bounds names the input. */
function mentions(bounds, id) {
  const texts = bounds.flatMap(bound => [bound.expr ?? "", ...bound.cases.flatMap(item => [item.when, item.expr])]);
  return texts.some(text => text.split(/[-+*/(),<>=!&|\s]+/).includes(id));
}
