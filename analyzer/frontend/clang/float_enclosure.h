#pragma once

#include "analyzer/arith/rational.h"

#include <llvm/ADT/APFloat.h>

namespace tickbound::frontend {

/// Where a floating-point counter lies after k additions of a constant, whatever the rounding has done:
/// `scale` times its value is between `start.low + k*step.low` and `start.high + k*step.high`. All are
/// integers.
struct FloatEnclosure {
  Rational scale;
  Range start, step;
  /// Up to this k, it also compares with an integer as their exact values do. Without one, by then it has
  /// passed every such integer for good.
  std::optional<Rational> mostSteps;
};

/// The counter has the type of `start`. The integers have `integerBits`, and are converted to `compared`.
std::optional<FloatEnclosure> enclosureOf(const llvm::APFloat& start, const llvm::APFloat& step,
                                          unsigned integerBits, const llvm::fltSemantics& compared);

} // namespace tickbound::frontend
