#include "analyzer/arith/constraint.h"

#include <map>

namespace tickbound {

Constraint Constraint::nonNegative(const Term& term) {
  if (term.isConstant()) return {term.constant().sign() >= 0 ? 0 : -1, false};
  Term primitive = term / term.content();
  if (!primitive.constant().isInteger()) primitive += primitive.constant().floor() - primitive.constant();
  return {std::move(primitive), false};
}

Constraint Constraint::positive(const Term& term) {
  return nonNegative(term - Rational::gcd(term.content(), term.constant()));
}

Constraint Constraint::zero(const Term& term) {
  if (term.isConstant()) return {term.isZero() ? 0 : -1, false};
  Term primitive = term / (term.content() * term.summands().front().coefficient.sign());
  if (!primitive.constant().isInteger()) return {-1, false};
  return {std::move(primitive), true};
}

std::string Constraint::toString(const SymbolNames& names) const {
  return term_.toString(names) + (isEquation_ ? " == 0" : " >= 0");
}

std::vector<Term> nonNegativeTerms(const Cube& cube) {
  std::vector<Term> terms;
  for (const Constraint& constraint : cube) {
    terms.push_back(constraint.term());
    if (constraint.isEquation()) terms.push_back(-constraint.term());
  }
  return terms;
}

Cube tidied(const Cube& cube) {
  struct Limits {
    std::optional<Rational> low, high;
  };
  std::map<Term, Limits> byDirection;
  for (const Constraint& constraint : cube) {
    if (constraint.isFalse()) return {constraint};
    if (constraint.isTrue()) continue;
    const Term& term = constraint.term();
    const bool rising = term.summands().front().coefficient.sign() > 0;
    auto& [low, high] = byDirection[rising ? term.withoutConstant() : -term.withoutConstant()];
    const Rational limit = rising ? -term.constant() : term.constant();
    if (rising && (!low || *low < limit)) low = limit;
    if ((!rising || constraint.isEquation()) && (!high || *high > limit)) high = limit;
  }
  Cube result;
  for (const auto& [direction, limits] : byDirection) {
    const auto& [low, high] = limits;
    if (low && high && *low > *high) return {Constraint::nonNegative(-1)};
    if (low && low == high) {
      result.push_back(Constraint::zero(direction - *low));
      continue;
    }
    if (low) result.push_back(Constraint::nonNegative(direction - *low));
    if (high) result.push_back(Constraint::nonNegative(*high - direction));
  }
  return result;
}

} // namespace tickbound
