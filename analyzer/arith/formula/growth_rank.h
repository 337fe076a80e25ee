#pragma once

#include "analyzer/arith/formula/expression.h"

namespace tickbound::inline arith {

/// How fast something grows when all its inputs grow alike, as n: base^(n^exponent) * n^power * log(n)^logs.
/// The members stand in the order of their weight. They are exact, unless irrational: those are rounded up.
struct GrowthRank {
  bool isUnbounded = false;
  /// The power of n in the exponent, and that of log(n).
  std::pair<Rational, Rational> exponent = {};
  Rational base = 1;
  Rational power = {};
  Rational logs = {};

  /// Reads a class such as O(n^2), O(n*m + k), O(n log n), O(sqrt(n)) or O(2^n). A name that looks like a
  /// misspelt class, such as `logn`, must be one of `inputs`. Throws InputError.
  static GrowthRank parse(std::string_view text, const std::set<std::string>& inputs = {});
  static GrowthRank of(const Expression& formula);

  friend std::strong_ordering operator<=>(const GrowthRank& a, const GrowthRank& b) = default;
};

} // namespace tickbound::inline arith
