#include "analyzer/arith/extent.h"
#include "analyzer/summary/iteration/domains.h"

namespace tickbound {
namespace {

constexpr std::size_t mostCandidates = 6;

/// The largest of the common factors for which the claim is proved, or 0.
int largestFactor(LoopBody& body, const std::function<Formula(int)>& claim) {
  int largest = 0;
  for (const int factor : {2, 3, 4, 8, 10, 16, 128, 256}) {
    if (!body.query().entails(claim(factor))) break;
    largest = factor;
  }
  return largest;
}

/// The most that the term is before a turn, given the types of the variables that `isTrusted` accepts.
std::optional<Rational> mostOf(const Term& term, const LoopBody& body, Cube facts,
                               const SymbolFilter& isTrusted) {
  for (const Symbol variable : body.variables()) {
    const auto range = body.hints().rangeOf ? body.hints().rangeOf(variable) : std::nullopt;
    if (!range || !isTrusted(variable)) continue;
    facts.push_back(Constraint::nonNegative(Term::of(variable) - range->low));
    facts.push_back(Constraint::nonNegative(range->high - Term::of(variable)));
  }
  const auto least = Extent(tidied(facts)).least(-term);
  return least ? std::optional(-*least) : std::nullopt;
}

/// Before the turns, the value lies within `low` and `high`, and each turn scales it by the factor.
void limitTurns(Abstraction& abstraction, Rational low, const Rational& high, int factor) {
  int turns = 1;
  while ((low *= factor) <= high) ++turns;
  abstraction.add({atMost(Term::of(symbols::turns), turns)});
  abstraction.ends = true;
}

void addShrinking(LoopBody& body, Abstraction& abstraction, const Term& size) {
  const Term next = body.turn().after(size);
  const int factor = largestFactor(body, [&](int by) { return atMost(next * by, size); });
  if (factor == 0) return;
  if (const auto high = mostOf(size, body, abstraction.before, [](Symbol) { return true; }))
    limitTurns(abstraction, 1, *high, factor);
}

void addGrowing(LoopBody& body, Abstraction& abstraction, const Term& size, const Rational& low) {
  const Term next = body.turn().after(size);
  const int factor = largestFactor(body, [&](int by) { return atLeast(next, size * by); });
  if (factor == 0) return;
  // A loop that only signed overflow would end has no bound.
  const auto isTrusted = [&](Symbol variable) {
    const auto range = body.hints().rangeOf(variable);
    return !body.writes(variable) || (range && range->low >= 0);
  };
  if (const auto high = mostOf(size, body, abstraction.before, isTrusted))
    limitTurns(abstraction, low, *high, factor);
}

} // namespace

void abstractScaling(LoopBody& body, Abstraction& abstraction) {
  const auto mayScale = [&](const Term& term) { return !abstraction.closedForms.of(term); };
  std::size_t tried = 0;
  for (const Term& guard : nonNegativeTerms(abstraction.before))
    if (mayScale(guard) && ++tried <= mostCandidates) addShrinking(body, abstraction, guard + 1);
  const Extent before(abstraction.before);
  tried = 0;
  for (const Symbol variable : body.variables()) {
    const auto low = before.least(Term::of(variable));
    if (!low || *low < 0 || !mayScale(Term::of(variable)) || ++tried > mostCandidates) continue;
    const int offset = low->isZero() ? 1 : 0;
    addGrowing(body, abstraction, Term::of(variable) + offset, low->ceil() + offset);
  }
}

} // namespace tickbound
