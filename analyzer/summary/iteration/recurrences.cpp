#include "analyzer/arith/summation.h"
#include "analyzer/smt/hull.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Each turn changes `potential` by `increment`, taken before the turn. Both are affine.
struct Recurrence {
  Term potential, increment;
};

std::vector<Recurrence> recurrencesOf(LoopBody& body, const Cube& before) {
  std::vector<Recurrence> recurrences;
  std::vector<Term> open;
  std::vector<Term> terms;
  for (const auto& [target, value] : body.turn().updates()) {
    const Term change = value - Term::of(target);
    if (change.mentions(symbols::isHidden)) {
      open.push_back(Term::of(target));
      terms.push_back(change);
    } else {
      recurrences.push_back({Term::of(target), change});
    }
  }
  if (open.empty()) {
    for (const Constraint& fact : before)
      if (fact.isEquation()) recurrences.push_back({0, fact.term()});
    return recurrences;
  }
  for (const Symbol variable : body.variables()) terms.push_back(Term::of(variable));
  std::vector<Term> potentials = open;
  potentials.resize(terms.size());
  std::vector<Term> state = terms;
  std::fill_n(state.begin(), open.size(), Term());
  for (const Term& equation : affineHull(body.query(), terms))
    recurrences.push_back(
        {atCoordinates(equation.withoutConstant(), potentials), -atCoordinates(equation, state)});
  return recurrences;
}

/// Combines the recurrences so as to find those whose increments have closed forms.
std::vector<Recurrence> nextStratum(std::vector<Recurrence> recurrences, const ClosedForms& known) {
  std::vector<Recurrence> stratum;
  for (auto pivot = recurrences.begin(); pivot != recurrences.end(); ++pivot) {
    const Term rest = known.reduce(pivot->increment).rest;
    if (rest.isZero()) {
      stratum.push_back(*pivot);
      continue;
    }
    const auto& [monomial, weight] = rest.summands().front();
    for (auto other = pivot + 1; other != recurrences.end(); ++other) {
      const Rational multiple = -known.reduce(other->increment).rest.coefficient(monomial) / weight;
      *other = {other->potential.plusMultiple(pivot->potential, multiple),
                other->increment.plusMultiple(pivot->increment, multiple)};
    }
  }
  return stratum;
}

/// The combinations with constant increments: the first stratum, and the only one that is linear.
std::vector<Recurrence> constantStratum(const std::vector<Recurrence>& recurrences, const LoopBody& body) {
  return nextStratum(recurrences, ClosedForms({body.variables().begin(), body.variables().end()}));
}

bool isPeriodic(const Transition& turn, Symbol variable) {
  Term value = Term::of(variable);
  for (int turns = 0; turns < limits::domains::longestPeriod && !value.mentions(symbols::isHidden); ++turns)
    if (value = turn.after(value); value == Term::of(variable)) return true;
  return false;
}

} // namespace

void abstractRecurrences(LoopBody& body, Abstraction& abstraction) {
  const std::vector<Recurrence> recurrences = recurrencesOf(body, abstraction.before);
  ClosedForms& known = abstraction.closedForms;
  std::vector<Recurrence> stratum = constantStratum(recurrences, body);
  for (bool isFirst = true, grew = true; grew; isFirst = false) {
    grew = isFirst;
    for (const auto& [potential, increment] : stratum) {
      const Term form = potential + sumBelow(known.reduce(increment).known, symbols::turns);
      if (!known.add(potential, form)) continue;
      grew = true;
      if (increment.isConstant())
        abstraction.addChange(Constraint::zero(potential - increment), body);
      else
        abstraction.add({equal(body.primed(potential), form)});
    }
    stratum = nextStratum(recurrences, known);
  }
  for (const auto& update : body.turn().updates())
    if (!known.of(Term::of(update.first)) && isPeriodic(body.turn(), update.first))
      abstraction.periodic.insert(update.first);
}

} // namespace tickbound::summary
