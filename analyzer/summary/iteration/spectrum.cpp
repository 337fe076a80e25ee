#include "analyzer/summary/iteration/spectrum.h"
#include "analyzer/arith/type_limits.h"
#include "analyzer/summary/iteration/factors.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// For a condition that turns round a fixed point, as `x >= 0` does under `x, y = 3*x - 4*y, 4*x + 3*y`. A
/// polynomial with no positive root has a multiple with no negative coefficient. So a positive sum of the
/// condition's next values is a multiple of its value at the fixed point, and if that is negative, one of
/// them is.
std::optional<Term> byRotation(LoopBody& body, const LinearRecurrence& recurrence) {
  Univariate rotation{1};
  for (const auto& [factor, multiplicity] : factorsOf(recurrence.characteristic)) {
    if (factor == Univariate{-1, 1} && multiplicity == 1) continue;
    if (largestPositiveRoot(factor)) return std::nullopt;
    for (unsigned count = 0; count < multiplicity; ++count) rotation = productOf(rotation, factor);
  }
  if (!body.query().entails(less(recurrence.combined(rotation), 0))) return std::nullopt;
  // Poincaré (1883): some power of 1 + x makes that multiple.
  for (; rotation.size() <= limits::domains::mostRotationTurns; rotation = productOf(rotation, {1, 1}))
    if (std::ranges::min(rotation) >= 0) return Rational(rotation.size() - 1);
  return std::nullopt;
}

/// The quotient by x - root, without the remainder.
Univariate deflated(const Univariate& polynomial, const Rational& root) {
  Univariate quotient(polynomial.begin() + 1, polynomial.end());
  for (std::size_t power = quotient.size() - 1; power-- > 0;) quotient[power] += quotient[power + 1] * root;
  return quotient;
}

/// For `value <= limit`, where the value grows as Fibonacci's numbers do. An eigenvector of the dominant
/// root, rounded, is a potential that each turn multiplies by nearly that root. The solver checks this, so
/// the rounding costs precision only.
std::optional<Term> byDominantRoot(LoopBody& body, const PolynomialMap& map, const Term& value,
                                   const Term& limit) {
  const auto recurrence = map.recurrenceOf(value, 1);
  const auto root = recurrence ? largestPositiveRoot(recurrence->characteristic) : std::nullopt;
  if (!root || root->low == root->high) return std::nullopt;
  constexpr long scale = 10'000;
  Univariate weights = deflated(recurrence->characteristic, root->low);
  Rational total;
  for (Rational& weight : weights) total += (weight = (weight * scale).floor()).abs();
  const Term potential = recurrence->combined(weights);
  const Rational factor = inHundredths(*root).low;
  const auto next = map.after(potential, 1);
  Query& query = body.query();
  if (factor <= 1 || !next || !query.entails(atLeast(*next, potential * factor) && atLeast(potential, 1)))
    return std::nullopt;
  const Rational least = intervalsOf(query, {potential}).front().low.value_or(1) / total;
  // The condition limits the potential only through a value that comes some turns later.
  for (std::size_t delay = 0; delay < recurrence->images.size(); ++delay)
    if (query.entails(atLeast(recurrence->images[delay] * total, potential)))
      return mostScalings(factor, 1, limit * (Rational(1) / least).ceil()) + Rational(delay);
  return std::nullopt;
}

} // namespace

std::optional<Term> turnsBySpectrum(LoopBody& body, const PolynomialMap& map) {
  for (const Formula& part : body.turn().guard().conjuncts()) {
    const bool isInequality = part.kind() == Formula::Kind::Atom && !part.atom().isEquation();
    const auto condition = isInequality ? map.resolved(part.atom().term()) : std::nullopt;
    const auto recurrence =
        condition && body.changes(*condition) ? map.recurrenceOf(*condition, 1) : std::nullopt;
    if (!recurrence || recurrence->orbit()) continue;
    const Term limit = condition->mapMonomials(
        [&](const Monomial& monomial) { return body.changes(Term(monomial)) ? Term() : Term(monomial); });
    if (auto turns = byRotation(body, *recurrence)) return turns;
    // Limits are for integers alone.
    const Rational unit = Rational::gcd(condition->content(), condition->constant());
    if (auto turns = isTypeLimit(limit.constant())
                         ? std::nullopt
                         : byDominantRoot(body, map, (limit - *condition) / unit, limit / unit))
      return turns;
  }
  return std::nullopt;
}

} // namespace tickbound::summary
