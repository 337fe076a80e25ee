#include "analyzer/summary/iteration/domains.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// The most bits by which the turn shifts the variable left, as far as its form shows.
unsigned shiftOf(Symbol variable, const Transition& turn) {
  Rational factor = turn.after(Term::of(variable)).coefficient(Monomial(variable));
  turn.guard().forEachAtom([&](const Constraint& atom) {
    if (atom.isEquation()) factor = std::max(factor, atom.term().coefficient(Monomial(variable)).abs());
  });
  return factor > 1 ? static_cast<unsigned>((factor.ceil() - 1).bitLength()) : 0;
}

} // namespace

void abstractBitLengths(LoopBody& body, Abstraction& abstraction) {
  const LoopHints& hints = body.hints();
  for (const Symbol variable : body.variables()) {
    const auto tests = [&](const Constraint& condition) { return condition.term().mentions(variable); };
    const std::optional<Range> range = hints.rangeOf ? hints.rangeOf(variable) : std::nullopt;
    // What a loop tests is left to the scaling domain.
    if (!range || !body.writes(variable) || abstraction.solved.contains(variable) ||
        abstraction.closedForms.of(Term::of(variable)) || (hints.outlives && !hints.outlives(variable)) ||
        std::ranges::any_of(hints.conditions, tests))
      continue;
    const unsigned shift = shiftOf(variable, body.turn());
    const Term size = Term::of(variable) + 1;
    const Term next = body.turn().after(size);
    // One that only steps up has better limits.
    constexpr int beyondSteps = 100;
    if (shift == 0 || !body.query().entails(atMost(next, size * Rational(2).pow(shift))) ||
        body.query().excludes(atLeast(size, beyondSteps) && atLeast(next + 1, size * 2)))
      continue;
    const Term length = Term::curved(Curve::logarithm(2), size);
    abstraction.add(
        {atMost(body.primed(length), length + (Term::of(symbols::turns) * Rational(shift))), false, true});
  }
}

} // namespace tickbound::summary
