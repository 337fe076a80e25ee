#include "analyzer/summary/procedures/result_widths.h"

#include "analyzer/support/limits.h"

namespace tickbound::summary {
namespace {

/// The lengths in bits that the guard speaks of, of values that a loop has changed.
std::set<Monomial> bitLengthsIn(const Formula& guard) {
  std::set<Monomial> lengths;
  guard.forEachAtom([&](const Constraint& atom) {
    for (const auto& [monomial, coefficient] : atom.term().summands())
      if (monomial.kind() == Monomial::Kind::Curved && monomial.curve() == Curve::logarithm(2) &&
          coefficient < 0 && monomial.mentions(symbols::isHidden))
        lengths.insert(monomial);
  });
  return lengths;
}

} // namespace

Formula widthOfResult(Solver& solver, const Transition& returning) {
  const std::set<Monomial> lengths = bitLengthsIn(returning.guard());
  const Term result = Term::of(symbols::result(0));
  const Term value = returning.after(result);
  if (lengths.empty() || !value.mentions(symbols::isHidden)) return {};
  const Budget::Share share(solver.budget(), limits::procedures::condensation);
  Query query(solver, returning.guard());
  for (const Symbol argument : returning.guard().symbols()) {
    if (!symbols::isArgument(argument)) continue;
    const Term count = Term::of(argument);
    // The solver does not know that a logarithm rises, so the value is held against those that have one. The
    // last turn of a loop may have been taken apart, and adds a bit.
    Formula fits = atMost(value, 0) || (atMost(value, 1) && atLeast(count, 1));
    for (const Monomial& length : lengths)
      for (const int more : {0, 1})
        fits = fits || (less(value, length.argument() * (1 + more)) && atMost(Term(length) + more, count));
    Formula isBelow = less(result, Term::curved(Curve::exponential(2), count));
    const auto other = query.find(!fits);
    if (other.provedNone) return isBelow;
    if (!other.model) continue;
    const Rational code = other.model->valueOf(value);
    if (query.entails(fits || equal(value, code))) return isBelow || equal(result, code);
  }
  return {};
}

} // namespace tickbound::summary
