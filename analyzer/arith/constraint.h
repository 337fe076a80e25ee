#pragma once

#include "analyzer/arith/term.h"

namespace tickbound::inline arith {

/// `term >= 0` or `term == 0`, over the integers: coefficients are coprime integers, and the constant is
/// rounded as far as that allows.
class Constraint {
public:
  static Constraint nonNegative(const Term& term);
  static Constraint positive(const Term& term);
  static Constraint zero(const Term& term);

  [[nodiscard]] const Term& term() const { return term_; }
  [[nodiscard]] bool isEquation() const { return isEquation_; }
  [[nodiscard]] bool isTrue() const { return term_.isZero(); }
  [[nodiscard]] bool isFalse() const { return term_.isConstant() && !term_.isZero(); }
  /// The same relation on another term.
  [[nodiscard]] Constraint with(const Term& term) const {
    return isEquation_ ? zero(term) : nonNegative(term);
  }
  /// That the term is negative, and that it is positive. It must not be constant.
  [[nodiscard]] Constraint below() const { return {(-term_).withConstant(-term_.constant() - 1), false}; }
  [[nodiscard]] Constraint above() const { return {term_.withConstant(term_.constant() - 1), false}; }
  [[nodiscard]] bool holdsFor(const Rational& valueOfTerm) const {
    return isEquation_ ? valueOfTerm.isZero() : valueOfTerm.sign() >= 0;
  }
  [[nodiscard]] std::string toString(const SymbolNames& names = {}) const;
  friend std::strong_ordering operator<=>(const Constraint&, const Constraint&) = default;

private:
  Constraint(Term term, bool isEquation) : term_(std::move(term)), isEquation_(isEquation) {}

  Term term_;
  bool isEquation_;
};

/// A conjunction.
using Cube = std::vector<Constraint>;

/// The terms that the cube says are not negative; an equation gives two.
std::vector<Term> nonNegativeTerms(const Cube& cube);

/// Drops repeats and the weaker of parallel inequalities, and turns opposite ones into an equation.
/// A contradiction between such a pair leaves one false constraint.
Cube tidied(const Cube& cube);

} // namespace tickbound::inline arith
