#include "analyzer/smt/model.h"

namespace tickbound::inline smt {

Rational Model::valueOf(const Term& term) const {
  Rational sum = term.constant();
  for (const auto& [monomial, coefficient] : term.summands())
    sum = sum.plusProduct(coefficient, valueOf(monomial));
  return sum;
}

Rational Model::valueOf(const Monomial& monomial) const {
  if (monomial.isSymbol()) return lookup_(monomial).value_or(0);
  if (const auto found = known_.find(monomial); found != known_.end()) return found->second;
  Rational value;
  if (monomial.kind() == Monomial::Kind::PositivePart) {
    value = std::max(Rational(), valueOf(monomial.argument()));
  } else if (monomial.kind() == Monomial::Kind::Floor) {
    value = valueOf(monomial.argument()).floor();
  } else if (const auto given = lookup_(monomial)) {
    value = *given;
  } else if (monomial.kind() == Monomial::Kind::Product) {
    value = 1;
    for (const Monomial& factor : monomial.factors()) value *= valueOf(factor);
  } else if (monomial.kind() == Monomial::Kind::Curved) {
    value = monomial.curve().roughlyAt(valueOf(monomial.argument()));
  }
  known_.emplace(monomial, value);
  return value;
}

} // namespace tickbound::inline smt
