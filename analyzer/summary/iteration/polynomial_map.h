#pragma once

#include "analyzer/arith/orbit.h"
#include "analyzer/summary/iteration/loop_body.h"

namespace tickbound::summary {

/// The part of a turn that gives variables polynomials of the state as their new values.
class PolynomialMap {
public:
  explicit PolynomialMap(LoopBody& body);

  /// The term over the state before the turn, if it is a polynomial whose whole future the map decides.
  [[nodiscard]] std::optional<Term> resolved(const Term& term) const;
  /// These take resolved terms, and give nothing where the result would be huge.
  [[nodiscard]] std::optional<Term> after(const Term& term, unsigned turns) const;
  /// With `period` turns as one step, which makes negative and some complex eigenvalues positive.
  [[nodiscard]] std::optional<LinearRecurrence> recurrenceOf(const Term& term, unsigned period) const;
  [[nodiscard]] std::optional<Orbit> orbitOf(const Term& term, unsigned period) const {
    const auto recurrence = recurrenceOf(term, period);
    return recurrence ? recurrence->orbit() : std::nullopt;
  }

private:
  void define(const Term& equation);
  [[nodiscard]] Term expanded(const Term& term) const;

  const LoopBody& body_;
  /// For hidden symbols.
  std::map<Symbol, Term> definitions_;
  std::map<Symbol, Term> images_;
};

} // namespace tickbound::summary
