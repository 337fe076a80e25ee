#include "analyzer/summary/iteration/changes.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/interval_terms.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

bool changesByConstant(const LoopBody& body, const Abstraction& abstraction, const Term& term) {
  const auto form = abstraction.closedForms.of(term);
  return body.turn().change(term).isConstant() || (form && (*form - term).isAffine());
}

/// Limits the change of each term alone, which is cheap in any dimension.
void addSeparateChanges(LoopBody& body, Abstraction& abstraction, const std::vector<Term>& potentials) {
  std::vector<Term> changes;
  changes.reserve(potentials.size());
  for (const Term& potential : potentials) changes.push_back(body.turn().change(potential));
  const std::vector<Interval> intervals = intervalsOf(body.query(), changes);
  for (std::size_t index = 0; index < potentials.size(); ++index) {
    const Term potential = potentials[index].withoutConstant().mapMonomials(
        [&](const Monomial& monomial) { return body.changes(Term(monomial)) ? Term(monomial) : Term(); });
    const auto& [low, high] = intervals[index];
    Cube limits;
    if (low) limits.push_back(Constraint::nonNegative(potential - *low));
    if (high) limits.push_back(Constraint::nonNegative(*high - potential));
    for (const Constraint& limit : tidied(limits)) abstraction.addChange(limit, body);
  }
}

/// Where the hull of all changes is too dear: that of the cost alone, with a cursor that a guard holds to a
/// limit.
void addCostOfProgress(LoopBody& body, Abstraction& abstraction) {
  const Term cost = Term::of(symbols::cost);
  if (changesByConstant(body, abstraction, cost)) return;
  for (const Term& guard : nonNegativeTerms(abstraction.before)) {
    const Term cursor = guard.withoutConstant().mapMonomials(
        [&](const Monomial& monomial) { return body.changes(Term(monomial)) ? Term(monomial) : Term(); });
    if (guard.summands().size() < 2 || cursor.summands().size() != 1 || body.readsData(guard) ||
        !body.query().entails(less(body.turn().change(guard), 0)))
      continue;
    for (const Constraint& facet : hullOfChanges(body, {cost, cursor}).value_or(Cube()))
      abstraction.addChange(facet, body);
    return;
  }
}

/// A guard holds before the last turn, however far that one goes, as in `at += 2 + length`.
void addLimitsBeforeLastTurn(LoopBody& body, Abstraction& abstraction) {
  constexpr int slightOvershoot = 8;
  for (const Term& guard : nonNegativeTerms(abstraction.before)) {
    if (changesByConstant(body, abstraction, guard) || body.readsData(guard)) continue;
    const auto [least, most] = intervalsOf(body.query(), {body.turn().change(guard)}).front();
    if (least && most && *most < 0 && *most - *least > slightOvershoot)
      abstraction.add({atLeast(guard + ((Term::of(symbols::turns) - 1) * *most), 0)});
  }
}

} // namespace

std::vector<Term> potentialsOf(const LoopBody& body, const Abstraction& abstraction,
                               std::size_t mostIntervals) {
  std::vector<Term> potentials;
  for (const auto& update : body.turn().updates())
    if (const Term variable = Term::of(update.first);
        !changesByConstant(body, abstraction, variable) && !body.readsData(variable))
      potentials.push_back(Term::of(update.first));
  const auto rank = [&](const Term& variable) {
    const Symbol symbol = variable.summands().front().monomial.symbol();
    const auto mentions = [&](const Constraint& condition) { return condition.term().mentions(symbol); };
    if (symbol == symbols::cost) return 0;
    if (std::ranges::any_of(abstraction.before, mentions)) return 1;
    return std::ranges::any_of(body.conditions(), mentions) ? 2 : 3;
  };
  std::ranges::stable_sort(potentials, {}, rank);
  potentials.resize(std::min(potentials.size(), limits::domains::mostChanging));
  for (std::size_t index = 0; index < std::min(mostIntervals, abstraction.intervals.size()); ++index)
    potentials.push_back(Term::positivePart(abstraction.intervals[index]));
  return potentials;
}

std::optional<Cube> hullOfChanges(LoopBody& body, const std::vector<Term>& potentials, const Formula& extra) {
  const Budget::Share share(body.query().solver().budget(), limits::domains::changeHull);
  std::vector<Term> changes;
  changes.reserve(potentials.size());
  for (const Term& potential : potentials) changes.push_back(body.turn().change(potential));
  const auto hull = convexHull(body.query(), changes, extra);
  return hull ? std::optional(atCoordinates(*hull, potentials)) : std::nullopt;
}

void abstractChanges(LoopBody& body, Abstraction& abstraction) {
  abstraction.intervals = intervalArguments(body, abstraction);
  // The turns of a loop that scales a value need no potentials, and its images would give ever more of them.
  if (abstraction.ends)
    abstraction.intervals.resize(
        std::min(abstraction.intervals.size(), limits::domains::mostIntervalsIfScaling));
  abstraction.ends = abstraction.ends || abstraction.limitsLinearly(Term::of(symbols::turns));
  if (abstraction.ends && abstraction.solves(body)) return;
  if (abstraction.ends)
    std::erase_if(abstraction.intervals, [&](const Term& argument) {
      return std::ranges::includes(abstraction.periodic, argument.symbols());
    });
  const std::optional<Term> periodic = periodicPotential(body);
  std::vector<Term> covered;
  std::size_t tried = limits::domains::mostIntervalsInAll + 1;
  const bool isLarge = body.turn().guard().atomCount() > limits::domains::largeBody;
  for (const std::size_t wanted :
       {isLarge ? limits::domains::mostIntervalsIfLarge : limits::domains::mostIntervalsInAll,
        limits::domains::mostIntervalsOnRetry}) {
    const std::size_t count = std::min(wanted, abstraction.intervals.size());
    if (std::exchange(tried, count) == count) break;
    std::vector<Term> potentials = potentialsOf(body, abstraction, count);
    if (periodic) potentials.push_back(*periodic);
    const auto hull = potentials.empty() ? std::nullopt : hullOfChanges(body, potentials);
    if (!hull) continue;
    for (const Constraint& facet : *hull) abstraction.addChange(facet, body);
    covered = std::move(potentials);
    break;
  }

  if (covered.empty()) addCostOfProgress(body, abstraction);

  std::vector<Term> others;
  for (const auto& update : body.turn().updates()) {
    const Term variable = Term::of(update.first);
    if (std::ranges::count(covered, variable) == 0 && !abstraction.closedForms.of(variable) &&
        !body.readsData(variable))
      others.push_back(variable);
  }
  abstraction.ends = abstraction.ends || abstraction.limitsLinearly(Term::of(symbols::turns));
  if (abstraction.ends) addLimitsBeforeLastTurn(body, abstraction);
  if (!abstraction.ends)
    for (const Term& guard : nonNegativeTerms(abstraction.before))
      if (body.changes(guard) && !std::ranges::all_of(guard.symbols(), [&](Symbol symbol) {
            return !body.writes(symbol) || std::ranges::count(covered, Term::of(symbol)) > 0;
          }))
        others.push_back(guard);
  if (others.empty()) return;
  addSeparateChanges(body, abstraction, others);
  abstraction.ends = abstraction.ends || abstraction.limitsLinearly(Term::of(symbols::turns));
}

} // namespace tickbound::summary
