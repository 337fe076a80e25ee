#include "analyzer/frontend/clang/float_enclosure.h"

#include "analyzer/frontend/clang/unit_reader.h"

#include <llvm/ADT/APSInt.h>

namespace tickbound::frontend {
namespace {

using llvm::APFloat;

/// An inexact step is known to one part in 2^6, and its limits are rounded to a quarter of that.
constexpr int bitsOfStep = 6;
constexpr int bitsOfGrid = bitsOfStep + 2;
/// A counter that cannot be followed up to 2^8 is of no use, and steps beyond 2^±20 make unreadable bounds.
constexpr int leastReach = 8;
constexpr int mostExponent = 20;

Rational powerOfTwo(int exponent) {
  const Rational power = Rational(2).pow(std::abs(exponent));
  return exponent < 0 ? 1 / power : power;
}

int precisionOf(const llvm::fltSemantics& type) {
  return static_cast<int>(APFloat::semanticsPrecision(type));
}

/// Nothing for a number that is huge, or has digits far below 1.
std::optional<Rational> exactValueOf(APFloat value) {
  constexpr int fractionBits = 160;
  bool isExact = false;
  bool isRounded = false;
  value.convert(APFloat::IEEEquad(), APFloat::rmTowardZero, &isRounded);
  llvm::APSInt scaled(2 * fractionBits, false);
  if (scalbn(value, fractionBits, APFloat::rmTowardZero)
          .convertToInteger(scaled, APFloat::rmTowardZero, &isExact) != APFloat::opOK)
    return std::nullopt;
  return toRational(scaled) / powerOfTwo(fractionBits);
}

} // namespace

// While the counter stays within 2^reach, no sum exceeds twice that. It is then exact if the operands have no
// bit below its last place, and is otherwise off by less than two such places, even if it is rounded twice.
std::optional<FloatEnclosure> enclosureOf(const APFloat& start, const APFloat& step, unsigned integerBits,
                                          const llvm::fltSemantics& compared) {
  const std::optional<Rational> first = exactValueOf(start);
  const std::optional<Rational> stride = exactValueOf(step);
  if (!first || !stride || stride->isZero() || std::abs(ilogb(step)) > mostExponent ||
      &step.getSemantics() == &APFloat::PPCDoubleDouble())
    return std::nullopt;
  const int precision = precisionOf(start.getSemantics());
  const int wanted = std::min(static_cast<int>(integerBits), precisionOf(compared) - 1);
  const Rational grain = std::max(first->denominator(), stride->denominator());
  const int exactReach = std::min(wanted, precision - static_cast<int>(grain.bitLength()));
  const int roundedReach = std::min({wanted, precision - 1, precision - 2 + ilogb(step) - bitsOfStep});
  const bool isExact = exactReach >= roundedReach;
  const int reach = isExact ? exactReach : roundedReach;
  const Rational room = powerOfTwo(reach) - first->abs();
  if (reach < leastReach || room < stride->abs()) return std::nullopt;

  const Rational scale = isExact ? grain : powerOfTwo(std::max(0, bitsOfGrid - ilogb(step)));
  const Rational error = isExact ? 0 : powerOfTwo(reach + 2 - precision);
  FloatEnclosure enclosure{scale,
                           {(*first * scale).floor(), (*first * scale).ceil()},
                           {((*stride - error) * scale).floor(), ((*stride + error) * scale).ceil()},
                           std::nullopt};
  if (std::cmp_less(reach, integerBits)) enclosure.mostSteps = (room / (stride->abs() + error)).floor();
  return enclosure;
}

} // namespace tickbound::frontend
