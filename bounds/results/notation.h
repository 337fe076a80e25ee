#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// Writes terms and formulas in one of the report's two notations.
class Notation {
public:
  enum class Style : std::uint8_t {
    Expr, ///< the grammar of docs/json.md: `4/3*max(0, z - y)`
    Text  ///< for people: `4|[y,z]|/3`
  };

  /// A name may be any C expression; it is put in parentheses where it needs them.
  Notation(Style style, SymbolNames names) : style_(style), names_(std::move(names)) {}

  [[nodiscard]] std::string print(const Term& term) const;
  [[nodiscard]] std::string print(const Formula& formula) const;
  /// The largest of the terms for an upper bound, the smallest for a lower one.
  [[nodiscard]] std::string print(const std::vector<Term>& alternatives, Side side) const;
  /// In parentheses if it binds less tightly than a power.
  [[nodiscard]] std::string operand(const Term& term) const;

private:
  /// The factors of a product, sorted, with repeats.
  using Factors = std::vector<std::string>;

  [[nodiscard]] std::string factor(const Monomial& monomial) const;
  [[nodiscard]] std::string logarithm(const Rational& base, const Term& argument) const;
  [[nodiscard]] std::string curved(const Curve& curve, const Term& argument) const;
  [[nodiscard]] std::string product(const Factors& factors) const;
  [[nodiscard]] std::string magnitude(const Summand& summand) const;
  [[nodiscard]] std::string comparison(const Term& term, std::string_view relation) const;

  Style style_;
  SymbolNames names_;
};

/// For people: `2`, `1.585` or `(1/3)`.
std::string exponentText(const Rational& number);

} // namespace tickbound::results
