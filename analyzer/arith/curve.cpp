#include "analyzer/arith/curve.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

/// A power beyond this stays a formula, which reads better than its digits.
constexpr int largestExponent = 256;

unsigned smallInteger(const Rational& value) { return static_cast<unsigned>(value.toLong().value_or(0)); }

Rational logarithmOf(const Rational& x, const Rational& base) {
  unsigned high = 1;
  while (base.pow(high) < x) high *= 2;
  unsigned low = 0;
  while (low < high) {
    const unsigned middle = (low + high) / 2;
    if (base.pow(middle) < x)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

Rational powerOf(const Rational& x, const Rational& exponent) {
  const Rational raised = x.pow(smallInteger(exponent.numerator()));
  const unsigned index = smallInteger(exponent.denominator());
  const Rational root = raised.floorRoot(index);
  return root.pow(index) == raised ? root : root + 1;
}

} // namespace

std::optional<Rational> Curve::at(const Rational& x) const {
  const Rational size = std::max(Rational(), x);
  switch (shape) {
  case Shape::Logarithm: return logarithmOf(size, parameter);
  case Shape::Root: return size.floorRoot(smallInteger(parameter));
  case Shape::Power: return powerOf(size, parameter);
  case Shape::Exponential: break;
  }
  if (size > largestExponent) return std::nullopt;
  return parameter.pow(smallInteger(size.floor())).ceil();
}

Rational Curve::roughlyAt(const Rational& x) const {
  auto value = at(x);
  return value ? std::move(*value) : at(largestExponent).value_or(0) + (x.floor() - largestExponent);
}

} // namespace tickbound::inline arith
