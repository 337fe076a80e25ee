#pragma once

#include "analyzer/arith/formula/growth_rank.h"
#include "bounds/results/layout.h"

#include <unordered_map>

namespace tickbound::results {

/// Writes terms and conditions for people: `4|[y,z]|/3` for `4/3*max(0, z - y)`.
class Notation {
public:
  /// A name may be any C expression; it is put in parentheses where it needs them. A symbol keeps its name.
  explicit Notation(SymbolNames names) : names_(std::move(names)) {}

  [[nodiscard]] std::string print(const Term& term) const;
  [[nodiscard]] std::string print(const Formula& formula) const;
  /// The largest of the terms for an upper bound, the smallest for a lower one.
  [[nodiscard]] std::string print(const std::vector<Term>& alternatives, Side side) const;
  /// In parentheses if it binds less tightly than a power.
  [[nodiscard]] std::string operand(const Term& term) const;
  /// As it stands in a product.
  [[nodiscard]] const std::string& factor(const Monomial& monomial) const;

private:
  [[nodiscard]] std::string spelt(const Monomial& factor) const;
  [[nodiscard]] std::string logarithm(const Rational& base, const Term& argument) const;
  [[nodiscard]] std::string curved(const Curve& curve, const Term& argument) const;
  [[nodiscard]] std::string magnitude(const Addend& addend) const;
  [[nodiscard]] std::string print(const Comparison& comparison) const;

  SymbolNames names_;
  mutable std::unordered_map<Monomial, std::string, StructuralHash> factors_;
};

/// For people: `2`, `1.585` or `(1/3)`.
std::string exponentText(const Rational& number);

} // namespace tickbound::results
