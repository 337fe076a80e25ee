#include "analyzer/arith/type_limits.h"
#include "analyzer/smt/hull.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// The variables that move within linear limits and that the loop's conditions read.
std::vector<Term> sizesOf(const LoopBody& body, const Abstraction& abstraction) {
  std::vector<Term> sizes;
  for (const Symbol symbol : body.variables())
    if (const Term variable = Term::of(symbol);
        body.writes(symbol) && !body.readsData(variable) && abstraction.limitsLinearly(variable))
      sizes.push_back(variable);
  sizes.resize(std::min(sizes.size(), limits::domains::mostSizes));
  return sizes;
}

/// The turns that raise the capacity leave it below some line over the size, such as `2*size + 14`. If the
/// other turns do not lower that line, the excess over it never grows.
bool addCeiling(LoopBody& body, Abstraction& abstraction, const Term& capacity, const Term& size) {
  const Budget::Share share(body.query().solver().budget(), limits::domains::guardHull);
  const Transition& turn = body.turn();
  const auto hull =
      convexHull(body.query(), {turn.after(capacity), turn.after(size)}, greater(turn.change(capacity), 0));
  bool isFound = false;
  for (const Term& facet : nonNegativeTerms(hull.value_or(Cube{}))) {
    if (facet.coefficient(Monomial(coordinate(0))) >= 0 || facet.coefficient(Monomial(coordinate(1))) < 0 ||
        isTypeLimit(facet.constant()))
      continue;
    const Term excess = Term::positivePart(-atCoordinates(facet, {capacity, size}));
    if (!body.query().entails(atMost(turn.change(excess), 0))) continue;
    abstraction.addChange(Constraint::nonNegative(-excess), body);
    isFound = true;
  }
  return isFound;
}

} // namespace

void abstractCeilings(LoopBody& body, Abstraction& abstraction) {
  const Term cost = Term::of(symbols::cost);
  if (!abstraction.ends || abstraction.closedForms.of(cost) || abstraction.limitsLinearly(cost)) return;
  for (const Symbol symbol : body.variables()) {
    const Term capacity = Term::of(symbol);
    if (!body.writes(symbol) || abstraction.closedForms.of(capacity) ||
        !abstraction.limitsWith(cost, capacity))
      continue;
    for (const Term& size : sizesOf(body, abstraction))
      if (addCeiling(body, abstraction, capacity, size)) return;
  }
}

} // namespace tickbound::summary
