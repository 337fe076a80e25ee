#pragma once

#include "reports/expression.h"

namespace tickbound::report {

/// How fast something grows when all its inputs grow alike, as n: 2^(rate*n) * n^power * log(n)^logs.
struct GrowthRank {
  double rate = 0;
  double power = 0;
  double logs = 0;

  /// Reads a class such as O(n^2), O(n*m + k), O(n log n), O(sqrt(n)) or O(2^n). Throws InputError.
  static GrowthRank parse(std::string_view text);
  /// Above all others if the bound has no formula.
  static GrowthRank of(const Bound& bound);

  [[nodiscard]] bool isPolynomial() const;
  /// Ranks that differ only by rounding are equivalent.
  friend std::weak_ordering operator<=>(const GrowthRank& a, const GrowthRank& b);
};

} // namespace tickbound::report
