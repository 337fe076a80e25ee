#include "analyzer/arith/formula/enclosure.h"
#include "analyzer/arith/algebraic.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

using Kind = Expression::Kind;

/// A power with more bits than this is not worth writing down.
constexpr long largestPowerBits = 1L << 20;

Range exactly(const Rational& value) { return {value, value}; }

Range hull(std::initializer_list<Rational> values) { return {std::min(values), std::max(values)}; }

Range logarithm(const Rational& value) { return value <= 1 ? Range() : log2Of(value); }
Range squareRoot(const Rational& value) { return value <= 0 ? Range() : squareRootOf(value); }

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
  if (exponent.abs() * (size.bitLength() - 1) > largestPowerBits) return std::nullopt;
  const auto count = static_cast<unsigned>(exponent.abs().toLong().value_or(0));
  Range result = hull({base.low.pow(count), base.high.pow(count)});
  if (count > 0 && base.low.sign() < 0 && base.high.sign() > 0) result.low = std::min(result.low, Rational());
  return exponent.sign() < 0 ? reciprocal(result) : result;
}

std::optional<Range> power(const Range& base, const Range& exponent) {
  if (exponent.low == exponent.high && exponent.low.isInteger()) return integerPower(base, exponent.low);
  if (base.low.isZero() && base.high.isZero() && exponent.low.sign() > 0) return Range();
  if (base.low.sign() <= 0) return std::nullopt;
  const Range bits = times({log2Of(base.low).low, log2Of(base.high).high}, exponent);
  if (std::max(-bits.low, bits.high) > largestPowerBits) return std::nullopt;
  // A power is monotonic in each operand, so its extremes lie at the corners.
  Range whole = powerOf(base.low, exponent.low);
  for (const Range& corner : {powerOf(base.low, exponent.high), powerOf(base.high, exponent.low),
                              powerOf(base.high, exponent.high)})
    whole = hull({whole.low, whole.high, corner.low, corner.high});
  return whole;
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
  case Kind::Log2: return Range{logarithm(a.low).low, logarithm(a.high).high};
  case Kind::Sqrt: return Range{squareRoot(a.low).low, squareRoot(a.high).high};
  default: return std::nullopt;
  }
}

} // namespace

std::optional<Range> evaluate(const Expression& value, const Point& point) {
  if (value.kind() == Kind::Number) return exactly(value.number());
  if (value.kind() == Kind::Input) {
    const auto found = point.find(value.id());
    return found == point.end() ? std::nullopt : std::optional(exactly(found->second));
  }
  const auto first = evaluate(value.operands().front(), point);
  const auto second = value.operands().size() > 1 ? evaluate(value.operands().back(), point) : first;
  return first && second ? apply(value.kind(), *first, *second) : std::nullopt;
}

bool holds(const Expression& condition, const Point& point) {
  const Expression& left = condition.operands().front();
  const Expression& right = condition.operands().back();
  if (condition.kind() == Kind::And) return holds(left, point) && holds(right, point);
  if (condition.kind() == Kind::Or) return holds(left, point) || holds(right, point);
  const auto a = evaluate(left, point);
  const auto b = evaluate(right, point);
  if (!a || !b) return false;
  switch (condition.kind()) {
  case Kind::Less: return a->high < b->low;
  case Kind::AtMost: return a->high <= b->low;
  case Kind::Equal: return a->high <= b->low && b->high <= a->low;
  default: return a->high < b->low || b->high < a->low;
  }
}

} // namespace tickbound::inline arith
