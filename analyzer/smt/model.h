#pragma once

#include "analyzer/smt/formula.h"

namespace tickbound::inline smt {

/// Values for monomials. The value of a product or a curve need only meet its `linearFacts`.
class Model {
public:
  using Lookup = std::function<std::optional<Rational>(const Monomial&)>;
  explicit Model(Lookup lookup) : lookup_(std::move(lookup)) {}

  [[nodiscard]] Rational valueOf(const Monomial& monomial) const;
  [[nodiscard]] Rational valueOf(const Term& term) const;
  [[nodiscard]] bool satisfies(const Constraint& constraint) const {
    return constraint.holdsFor(valueOf(constraint.term()));
  }

private:
  Lookup lookup_;
  mutable std::unordered_map<Monomial, Rational, StructuralHash> known_;
};

} // namespace tickbound::inline smt
