#include "analyzer/arith/summation.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/iteration/domains.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

Term turns() { return Term::of(symbols::turns); }

// Before turn m + 1, a guard is a0 + a1*C(m,1) + ... - c*C(m,d) >= 0. From m = 2d - 2 on, no C(m,j) with j <
// d exceeds C(m,d-1); dividing by that leaves c*(m - d + 1)/d <= the sum of the positive parts of the aj.
void addLinearLimit(Abstraction& abstraction, const std::vector<Term>& lower, const Rational& fall) {
  const int degree = static_cast<int>(lower.size());
  Term rise;
  for (const Term& coefficient : lower) rise += Term::positivePart(coefficient);
  abstraction.add({atMost(turns(), 2 * degree - 2) || atMost((turns() - degree) * fall, rise * degree)});
}

// If a0 alone is positive, (m - d + 1)^d <= d!*C(m,d) <= d!*a0/c. If the next coefficient is at most -c,
// the same holds for m + 1.
bool addRootLimit(LoopBody& body, Abstraction& abstraction, const std::vector<Term>& lower,
                  const Rational& fall) {
  const auto degree = static_cast<unsigned>(lower.size());
  Rational factorial = degree;
  for (unsigned order = 1; order < degree; ++order) {
    if (!body.query().entails(atMost(lower[order], 0))) return false;
    factorial *= order;
  }
  const int lead = body.query().entails(atMost(lower.back(), -fall)) ? 1 : 0;
  abstraction.add({atMost(turns(), Term::curved(Curve::root(degree), lower.front() * (factorial / fall)) +
                                       Rational(degree) - lead)});
  return true;
}

/// For a guard `limit - x^d >= 0` whose limit never rises.
void addRootOfGuard(LoopBody& body, Abstraction& abstraction, const Term& guard) {
  const auto& [power, weight] = guard.summands().back();
  const std::vector<Monomial> factors = power.factors();
  const Term base(factors.front());
  const Term limit = Term(power) - (guard / weight);
  if (weight > 0 || factors.front() != factors.back() || !base.isAffine() || !body.changes(base) ||
      !body.query().entails(atMost(body.turn().change(limit), 0)))
    return;
  const Term root = Term::curved(Curve::root(static_cast<unsigned>(factors.size())), limit);
  const auto [least, most] = intervalsOf(body.query(), {body.turn().change(base)}).front();
  if (most) abstraction.add({atMost(body.primed(base), root + *most)});
  if (least.value_or(0) > 0) abstraction.add({atMost(base + ((turns() - 1) * *least), root)});
  abstraction.ends = abstraction.ends || least.value_or(0) > 0;
}

} // namespace

void abstractOvertaking(LoopBody& body, Abstraction& abstraction) {
  for (const Term& guard : nonNegativeTerms(abstraction.before)) {
    const auto form = abstraction.closedForms.of(guard);
    if (!form) continue;
    std::vector<Term> coefficients = binomialCoefficients(*form, symbols::turns);
    if (coefficients.size() < 3 || !coefficients.back().isConstant() || coefficients.back().constant() >= 0)
      continue;
    const Rational fall = -coefficients.back().constant();
    coefficients.pop_back();
    if (!addRootLimit(body, abstraction, coefficients, fall) && !abstraction.ends)
      addLinearLimit(abstraction, coefficients, fall);
    abstraction.ends = true;
  }
  for (const Formula& part : body.turn().guard().conjuncts())
    if (part.kind() == Formula::Kind::Atom && !part.atom().isEquation() && part.atom().term().degree() > 1 &&
        !part.atom().term().mentions(symbols::isHidden) &&
        part.atom().term().summands().back().monomial.kind() == Monomial::Kind::Product)
      addRootOfGuard(body, abstraction, part.atom().term());
}

} // namespace tickbound::summary
