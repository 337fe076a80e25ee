#include "analyzer/envelope/curve_names.h"
#include "analyzer/polyhedra/linear_program.h"
#include "analyzer/smt/linearization.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::envelope {

bool haveCurves(const std::vector<Piece>& pieces) {
  return std::ranges::any_of(pieces,
                             [](const Piece& piece) { return piece.value && piece.value->hasCurve(); });
}

Term CurveNames::named(const Term& term) {
  if (!term.hasCurve()) return term;
  return term.mapFactors([this](const Monomial& factor) {
    if (!factor.hasCurve()) return Term(factor);
    const auto index = std::ranges::find(curves_, factor) - curves_.begin();
    if (index == std::ssize(curves_)) curves_.push_back(factor);
    return Term::of(firstName + static_cast<Symbol>(index));
  });
}

Term CurveNames::restored(const Term& term) const {
  return term.substitute([this](Symbol symbol) {
    return isName(symbol) ? std::optional(Term(curves_[symbol - firstName])) : std::nullopt;
  });
}

std::vector<Term> CurveNames::names() const {
  std::vector<Term> all;
  for (Symbol index = 0; index < curves_.size(); ++index) all.push_back(Term::of(firstName + index));
  return all;
}

Cube CurveNames::orderOfNames() const {
  const std::vector<Term> all = names();
  Cube order;
  for (std::size_t high = 0; high < all.size(); ++high) {
    order.push_back(Constraint::nonNegative(all[high]));
    for (std::size_t low = 0; low < all.size(); ++low)
      if (curves_[high].curve() == curves_[low].curve() &&
          (curves_[high].argument() - curves_[low].argument()).isNonNegative())
        order.push_back(Constraint::nonNegative(all[high] - all[low]));
  }
  return order;
}

std::vector<Piece> CurveNames::flattened(const std::vector<Piece>& pieces) {
  std::vector<Piece> parts = pieces;
  for (Piece& part : parts)
    if (part.value) part.value = named(*part.value);
  // Naming an argument may add to the list.
  std::vector<Term> arguments;
  while (arguments.size() < curves_.size())
    arguments.push_back(named(Term(curves_[arguments.size()].argument())));
  const Cube order = orderOfNames();
  for (Piece& part : parts) {
    part.region.insert(part.region.end(), order.begin(), order.end());
    part.region = tidied(part.region);
  }
  std::size_t cutCount = 0;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if (!arguments[index].isAffine() || arguments[index].isConstant() ||
        ++cutCount > limits::envelope::mostCurvesCut)
      continue;
    const Formula facts = linearFacts(curves_[index]).conjuncts().front();
    if (facts.kind() != Formula::Kind::Or) continue;
    for (const Piece& whole : std::exchange(parts, {}))
      for (const Formula& side : facts.parts()) {
        Cube region = whole.region;
        std::optional<Term> value = whole.value;
        side.forEachAtom([&](const Constraint& fact) {
          region.push_back(fact.with(named(fact.term())));
          if (value && fact.isEquation())
            value = value->substitute(firstName + static_cast<Symbol>(index), -fact.term().constant());
        });
        if (region = tidied(region); polyhedra::hasPoint(region))
          parts.push_back({std::move(region), std::move(value)});
      }
  }
  return parts;
}

} // namespace tickbound::envelope
