#include "bounds/results/evaluate.h"

#include <algorithm>
#include <cmath>

namespace tickbound::results {
namespace {

using Kind = Expression::Kind;

/// A power with more bits than this is not worth writing down.
constexpr long largestPowerBits = 1L << 20;

Range exactly(const Rational& value) { return {value, value}; }

Range hull(std::initializer_list<Rational> values) { return {std::min(values), std::max(values)}; }

Rational powerOfTwo(long exponent) {
  const Rational power = Rational(2).pow(static_cast<unsigned>(std::labs(exponent)));
  return exponent < 0 ? Rational(1) / power : power;
}

/// Encloses a result of the maths library, with a margin far above its error.
Range around(double value) {
  constexpr int bits = 40;
  const Rational scaled(std::lround(std::ldexp(value, bits)));
  return {(scaled - 2) / powerOfTwo(bits), (scaled + 2) / powerOfTwo(bits)};
}

/// For a positive number.
Range logarithm(Rational value) {
  long whole = 0;
  for (const long stride : {4096L, 64L, 1L}) {
    const Rational factor = powerOfTwo(stride);
    for (; value >= factor; whole += stride) value = value / factor;
    for (; value < 1; whole -= stride) value *= factor;
  }
  const Range fraction = value == 1 ? Range() : around(std::log2(value.toDouble()));
  return {fraction.low + whole, fraction.high + whole};
}

std::optional<Range> exponential(const Rational& exponent) {
  if (exponent.abs() > largestPowerBits) return std::nullopt;
  const Rational whole = powerOfTwo(exponent.floor().toLong().value_or(0));
  if (exponent.isInteger()) return exactly(whole);
  const Range fraction = around(std::exp2((exponent - exponent.floor()).toDouble()));
  return Range{whole * fraction.low, whole * fraction.high};
}

Range squareRoot(const Rational& value) {
  if (value.sign() <= 0) return {};
  const Rational scale = value.denominator() * powerOfTwo(32);
  const Rational square = value * scale * scale;
  Rational root = powerOfTwo((logarithm(square).high / 2).ceil().toLong().value_or(0));
  while (root * root > square) root = ((root + (square / root).floor()) / 2).floor();
  return {root / scale, (root * root == square ? root : root + 1) / scale};
}

Range times(const Range& a, const Range& b) {
  return hull({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
}

std::optional<Range> reciprocal(const Range& a) {
  if (a.low.sign() <= 0 && a.high.sign() >= 0) return std::nullopt;
  return Range{Rational(1) / a.high, Rational(1) / a.low};
}

std::optional<Range> integerPower(const Range& base, const Rational& exponent) {
  Rational size = 2;
  for (const Rational& end : {base.low, base.high})
    size = std::max({size, end.numerator().abs(), end.denominator()});
  if (logarithm(size).high * exponent.abs() > largestPowerBits) return std::nullopt;
  const auto count = static_cast<unsigned>(exponent.abs().toLong().value_or(0));
  Range result = hull({base.low.pow(count), base.high.pow(count)});
  if (count > 0 && base.low.sign() < 0 && base.high.sign() > 0) result.low = std::min(result.low, Rational());
  return exponent.sign() < 0 ? reciprocal(result) : result;
}

std::optional<Range> power(const Range& base, const Range& exponent) {
  if (exponent.low == exponent.high && exponent.low.isInteger()) return integerPower(base, exponent.low);
  if (base.low.isZero() && base.high.isZero() && exponent.low.sign() > 0) return Range();
  if (base.low.sign() <= 0) return std::nullopt;
  const Range bits = times({logarithm(base.low).low, logarithm(base.high).high}, exponent);
  const auto low = exponential(bits.low);
  const auto high = exponential(bits.high);
  return low && high ? std::optional(Range{low->low, high->high}) : std::nullopt;
}

std::optional<Range> apply(Kind kind, const Range& a, const Range& b) {
  switch (kind) {
  case Kind::Add: return Range{a.low + b.low, a.high + b.high};
  case Kind::Subtract: return Range{a.low - b.high, a.high - b.low};
  case Kind::Multiply: return times(a, b);
  case Kind::Divide: {
    const auto inverse = reciprocal(b);
    return inverse ? std::optional(times(a, *inverse)) : std::nullopt;
  }
  case Kind::Max: return Range{std::max(a.low, b.low), std::max(a.high, b.high)};
  case Kind::Min: return Range{std::min(a.low, b.low), std::min(a.high, b.high)};
  case Kind::Pow: return power(a, b);
  case Kind::Floor: return Range{a.low.floor(), a.high.floor()};
  case Kind::Ceil: return Range{a.low.ceil(), a.high.ceil()};
  case Kind::Log2:
    return Range{logarithm(std::max(a.low, Rational(1))).low, logarithm(std::max(a.high, Rational(1))).high};
  case Kind::Sqrt: return Range{squareRoot(a.low).low, squareRoot(a.high).high};
  default: return std::nullopt;
  }
}

} // namespace

std::optional<Range> evaluate(const Expression& value, const Point& point) {
  if (value.kind == Kind::Number) return exactly(value.number);
  if (value.kind == Kind::Input) {
    const auto found = point.find(value.id);
    return found == point.end() ? std::nullopt : std::optional(exactly(found->second));
  }
  const auto first = evaluate(value.operands.front(), point);
  const auto second = value.operands.size() > 1 ? evaluate(value.operands.back(), point) : first;
  return first && second ? apply(value.kind, *first, *second) : std::nullopt;
}

bool holds(const Expression& condition, const Point& point) {
  const Expression& left = condition.operands.front();
  const Expression& right = condition.operands.back();
  if (condition.kind == Kind::And) return holds(left, point) && holds(right, point);
  if (condition.kind == Kind::Or) return holds(left, point) || holds(right, point);
  const auto a = evaluate(left, point);
  const auto b = evaluate(right, point);
  if (!a || !b) return false;
  switch (condition.kind) {
  case Kind::Less: return a->high < b->low;
  case Kind::AtMost: return a->high <= b->low;
  case Kind::Equal: return a->high <= b->low && b->high <= a->low;
  default: return a->high < b->low || b->high < a->low;
  }
}

Point pointFor(const std::vector<Input>& inputs, const Point& at) {
  Point point;
  std::set<std::string> ids;
  for (const Input& input : inputs) ids.insert(input.id);
  for (const Input& input : inputs) {
    auto given = at.find(input.id);
    // A hidden global's source is the name of the parameter that hides it.
    const bool isHidden = input.id == "global_" + input.source || ids.contains(input.source);
    if (given == at.end() && !isHidden) given = at.find(input.source);
    if (given != at.end() && input.admits(given->second)) point[input.id] = given->second;
  }
  return point;
}

ParsedBound::ParsedBound(const Bound& bound) {
  if (bound.formula) cases_.emplace_back(std::nullopt, Expression::parseValue(bound.formula->expr));
  for (const auto& [when, value] : bound.cases)
    cases_.emplace_back(Expression::parseCondition(when.expr), Expression::parseValue(value.expr));
}

std::optional<Rational> ParsedBound::valueAt(Side side, const Point& point) const {
  std::optional<Rational> best;
  for (const auto& [when, formula] : cases_) {
    const auto value = !when || holds(*when, point) ? evaluate(formula, point) : std::nullopt;
    if (!value) continue;
    const Rational figure = side == Side::Upper ? value->high.floor() : value->low.ceil();
    if (!best || (side == Side::Upper ? figure < *best : figure > *best)) best = figure;
  }
  return best;
}

std::string toString(const Point& point) {
  std::string text;
  for (const auto& [name, value] : point) text += (text.empty() ? "" : ", ") + name + "=" + value.toString();
  return text;
}

} // namespace tickbound::results
