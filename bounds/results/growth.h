#pragma once

#include "bounds/results/notation.h"

namespace tickbound::results {

struct GrowthClass {
  /// Such as "O(n*m + k log k)".
  std::string text;
  /// Rounded up; nothing beyond every polynomial.
  std::optional<unsigned> degree;
};

/// `notation` names the inputs.
GrowthClass growthOf(const Term& term, const Notation& notation);

} // namespace tickbound::results
