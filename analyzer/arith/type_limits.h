#pragma once

#include "analyzer/arith/constraint.h"

// The limits of types are known by their size alone; docs/architecture.md says why. Only the choice among
// true bounds may rest on this.
namespace tickbound::inline arith {

/// Whether a constant is so large that it comes from the width of a type, not from the design of a program.
inline bool isTypeLimit(const Rational& constant) { return constant.abs() >= 1L << 30; }

/// Whether the inequality fails only beyond the limit of a wide type, as `size <= UINT_MAX` does.
inline bool isFarLimit(const Constraint& limit) {
  return !limit.isEquation() && limit.term().constant() > 0 && isTypeLimit(limit.term().constant());
}

/// The b for which the number lies near 2^b, if a type of 16 bits or more has its limit there, or half of it.
std::optional<unsigned> widthNear(const Rational& number);

} // namespace tickbound::inline arith
