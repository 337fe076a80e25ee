#pragma once

#include "analyzer/smt/formula.h"

// How terms and conditions are laid out, so that a formula and its caption have their parts in one order.
namespace tickbound::results {

/// Splits a term into `added - subtracted`, both with positive coefficients alone.
std::pair<Term, Term> bySign(const Term& term);

/// A summand or the constant.
struct Addend {
  Rational coefficient;
  std::vector<Monomial> factors;
};

/// Those that grow fastest come first. Never empty.
std::vector<Addend> addendsOf(const Term& term);

struct Power {
  Monomial base;
  int exponent;
};

/// In the order of their spelling, but with the curves last, as in n log n.
std::vector<Power> powersOf(const Addend& addend,
                            const std::function<const std::string&(const Monomial&)>& spellingOf);

/// The t of a logarithm to the base 2 that equals `floor(log2(t))`.
std::optional<Term> asFloorOfLogarithm(const Term& argument);

/// Half the distance between the values that the term can take.
Rational halfStep(const Term& term);

/// The least number that makes whole all that the term is written with.
Rational commonDenominator(const Term& term);

/// `left relation right`, with no negative coefficient.
struct Comparison {
  Term left;
  std::string_view relation;
  Term right;
};

/// Nothing for a conjunction, or a disjunction other than `t > 0 || t < 0`.
std::optional<Comparison> asComparison(const Formula& formula);

} // namespace tickbound::results
