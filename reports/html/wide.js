// Floating point without its ceiling, since 2^n passes that at n = 1024. A wide number is a plain one, or
// beyond 10^300 a sign and a decimal logarithm.

const WIDE_FROM = 300;
const wide = (sign, log) => (log >= WIDE_FROM ? { sign, log } : sign * 10 ** log);
const isPlain = value => typeof value === "number";
const signOf = value => value.sign ?? Math.sign(value);
const logOf = value => value.log ?? Math.log10(Math.abs(value));
const toPlain = value => (isPlain(value) ? value : value.sign * Infinity);

/** Takes the plain operation wherever its result fits. */
const widened = (plain, byLogarithms) => (a, b) => {
  const result = isPlain(a) && isPlain(b) ? plain(a, b) : Infinity;
  return Math.abs(result) >= 10 ** WIDE_FROM ? byLogarithms(a, b) : result;
};

const plus = widened((a, b) => a + b, (a, b) => {
  const [large, small] = logOf(a) >= logOf(b) ? [a, b] : [b, a];
  return wide(signOf(large), logOf(large) + Math.log10(1 + signOf(a) * signOf(b) * 10 ** (logOf(small) - logOf(large))));
});
const times = widened((a, b) => a * b, (a, b) => wide(signOf(a) * signOf(b), logOf(a) + logOf(b)));
const over = widened((a, b) => a / b, (a, b) => wide(signOf(a) * signOf(b), logOf(a) - logOf(b)));
const power = widened(Math.pow, (a, b) => wide(signOf(a) < 0 && toPlain(b) % 2 ? -1 : 1, logOf(a) * toPlain(b)));
const minus = (a, b) => plus(a, times(-1, b));
const compare = (a, b) => signOf(minus(a, b));

const parseInteger = digits =>
  digits.length < WIDE_FROM ? Number(digits) : wide(1, digits.length + Math.log10(Number("0." + digits)));

/** As in `1.5e30`, with at most that many decimals. */
function scientific(value, decimals) {
  const log = logOf(value);
  // A logarithm this large has no digits left for a mantissa.
  if (log > 1e12) return `${signOf(value) < 0 ? "-" : ""}10^(${Number.isFinite(log) ? scientific(log, decimals) : "too large"})`;
  const [mantissa, carry] = (signOf(value) * 10 ** (log % 1)).toExponential(decimals).split("e");
  return `${Number(mantissa)}e${Math.floor(log) + Number(carry)}`;
}

function formatNumber(value) {
  if (value === null) return "no bound";
  return logOf(value) < 12 ? (value + 0).toLocaleString("en") : "≈ " + scientific(value, 3);
}
