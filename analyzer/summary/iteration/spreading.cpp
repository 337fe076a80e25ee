#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/factors.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

Formula within(const Term& value, const Term& size) { return atMost(value, size) && atMost(-value, size); }

} // namespace

void abstractSpreading(LoopBody& body, Abstraction& abstraction) {
  const Formula& guard = body.turn().guard();
  const auto isNeeded = [&](Symbol symbol) {
    return body.writes(symbol) && !abstraction.solved.contains(symbol) &&
           !abstraction.closedForms.of(Term::of(symbol)) && body.needsLastValue(symbol);
  };
  if (abstraction.unbounded.empty() || std::ranges::none_of(body.variables(), isNeeded) ||
      guard.atomCount() > limits::domains::largestSpreading || envelope::mentionsTypeWidth(guard))
    return;
  // The body does not mention this symbol, so here it can stand for the largest absolute value.
  const Term size = Term::of(symbols::turns);
  const auto claim = [&](const std::vector<Symbol>& group, const Rational& factor) {
    Formula before = atLeast(size, 1);
    Formula after;
    for (const Symbol variable : group) {
      before = before && within(Term::of(variable), size);
      after = after && within(body.turn().after(Term::of(variable)), size * factor);
    }
    return !before || after;
  };
  std::vector<Symbol> group = body.variables();
  const auto factor = smallestFactor(body.query(), [&](const Rational& by) { return claim(group, by); });
  if (!factor) return;
  for (const Symbol variable : body.variables()) {
    std::vector<Symbol> fewer = group;
    std::erase(fewer, variable);
    if (!isNeeded(variable) && body.query().entails(claim(fewer, factor->ceil()))) group = std::move(fewer);
  }
  if (group.size() > limits::domains::mostSpreading) return;
  Term start = 1;
  for (const Symbol variable : group)
    start += Term::positivePart(Term::of(variable)) + Term::positivePart(-Term::of(variable));
  const Term most = start * Term::curved(Curve::exponential(factor->ceil()), Term::of(symbols::turns));
  for (const Symbol variable : group)
    if (isNeeded(variable)) abstraction.add({within(body.primed(Term::of(variable)), most)});
}

} // namespace tickbound::summary
