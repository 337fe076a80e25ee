#pragma once

#include "analyzer/arith/formula/expression.h"
#include "bounds/results/layout.h"

#include <unordered_map>

namespace tickbound::results {

/// Turns the terms and conditions of the analysis into the formulas of a report, which share their factors.
class Transcription {
public:
  /// A symbol keeps its id.
  explicit Transcription(SymbolNames ids) : ids_(std::move(ids)) {}

  [[nodiscard]] Expression of(const Term& term) const;
  [[nodiscard]] Expression of(const Formula& condition) const;
  /// The largest of the terms for an upper bound, the smallest for a lower one.
  [[nodiscard]] Expression of(const std::vector<Term>& alternatives, Side side) const;

private:
  struct Factor {
    Expression formula;
    /// Orders the factors of a product.
    std::string spelling;
  };

  [[nodiscard]] const Factor& factor(const Monomial& monomial) const;
  [[nodiscard]] Expression ofFactor(const Monomial& factor) const;
  [[nodiscard]] Expression logarithm(const Rational& base, const Term& argument) const;
  [[nodiscard]] Expression curved(const Curve& curve, const Term& argument) const;
  [[nodiscard]] Expression product(const Rational& coefficient, const Addend& addend) const;

  SymbolNames ids_;
  mutable std::unordered_map<Monomial, Factor, StructuralHash> factors_;
};

} // namespace tickbound::results
