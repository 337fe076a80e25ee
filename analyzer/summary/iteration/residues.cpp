#include "analyzer/summary/iteration/domains.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// As in `while (p % 8 != 0) p++`: if no turn starts at some residue, the turns cannot carry the quotient
/// past it.
void addSteadyQuotient(LoopBody& body, Abstraction& abstraction, const Term& quotient) {
  const Term step = body.turn().change(quotient);
  if (!quotient.isAffine() || !step.isConstant() || step.isZero() || step.constant().abs() >= 1) return;
  for (const Term& phase : {-step, Term(), step}) {
    const Term potential = Term::floor(quotient + phase);
    if (!body.query().entails(equal(body.turn().change(potential), 0))) continue;
    abstraction.addChange(Constraint::zero(potential.withoutConstant()), body);
    return;
  }
}

/// As in `for (; i != n; i += 2)`: a distance that is a multiple of its step does not pass 0.
void addExactHit(LoopBody& body, Abstraction& abstraction, Term distance) {
  const Term change = body.turn().change(distance);
  if (!change.isConstant() || change.constant().abs() <= 1 || !body.query().excludes(equal(distance, 0)))
    return;
  if (change.constant() > 0) distance = -distance;
  const Rational step = change.constant().abs();
  abstraction.add({less(distance, 0) || greater(distance, Term::floor(distance / step) * step) ||
                   atLeast(body.primed(distance), 0)});
}

} // namespace

void abstractResidues(LoopBody& body, Abstraction& abstraction) {
  std::set<Term> quotients;
  for (const Formula& part : body.turn().guard().conjuncts()) {
    part.forEachAtom([&](const Constraint& atom) {
      for (const auto& [monomial, coefficient] : atom.term().summands())
        if (monomial.kind() == Monomial::Kind::Floor && !atom.term().mentions(symbols::isHidden))
          quotients.insert(monomial.argument());
    });
    const std::span<const Formula> sides = part.parts();
    if (sides.size() == 2 &&
        std::ranges::all_of(sides, [](const Formula& side) { return side.kind() == Formula::Kind::Atom; }))
      if (const Term distance = sides[0].atom().term() + 1; distance.isAffine() &&
                                                            !distance.mentions(symbols::isHidden) &&
                                                            distance.isOppositeTo(sides[1].atom().term()))
        addExactHit(body, abstraction, distance);
  }
  for (const Term& quotient : quotients) addSteadyQuotient(body, abstraction, quotient);
}

} // namespace tickbound::summary
