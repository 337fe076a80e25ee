#pragma once

#include "analyzer/summary/iteration/abstraction.h"

namespace tickbound::summary {

/// Bounds interval terms before turn number `symbols::turns` + 1, by polynomials in that number and in the
/// state before the first turn.
class Growth {
public:
  Growth(LoopBody& body, const Abstraction& abstraction) : body_(body), abstraction_(abstraction) {}

  /// Records that `term`, a variable or its negation, is at most `form`.
  void learn(const Term& term, Term form);
  /// Whether max(0, argument) has a closed form.
  bool isExact(const Term& argument) { return exactly(argument).has_value(); }
  /// Whether it has a bound.
  bool isBounded(const Term& argument) { return above(argument).has_value(); }
  /// A bound on the sum, over the states before all turns, of a polynomial over interval terms and curves.
  std::optional<Term> sumOf(const Term& polynomial);

private:
  /// A limit, above if `side` is 1, on any term before every turn, in terms of the number of all turns.
  std::optional<Term> limitOverAll(const Term& term, int side);
  std::optional<Term> limitOverAll(const Monomial& factor, int side);
  bool isNonNegative(const Term& argument);
  std::optional<Term> exactly(const Term& argument);
  const std::optional<Term>& above(const Term& argument);
  std::optional<Term> findAbove(const Term& argument);
  /// Never negative.
  Term below(const Term& argument);
  std::optional<Term> aboveByParts(const Term& affine);
  std::optional<Rational> mostChange(const Term& term);

  LoopBody& body_;
  const Abstraction& abstraction_;
  std::map<Term, Term> learnt_;
  std::map<Term, bool> signs_;
  std::map<Term, std::optional<Term>> above_;
};

} // namespace tickbound::summary
