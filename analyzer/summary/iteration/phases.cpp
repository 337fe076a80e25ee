#include "analyzer/summary/iteration/phases.h"
#include "analyzer/polyhedra/minimizer.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

class PhaseTest {
public:
  PhaseTest(LoopBody& body, const Abstraction& abstraction)
      : body_(body), before_(abstraction.before),
        goesOn_(body.turn().after(Formula::all(abstraction.before))) {}

  std::optional<Formula> firstAmong(const Cube& conditions) {
    const std::size_t limit = seen_.size() + limits::star::mostConditionsTried;
    for (const Constraint& condition : conditions) {
      if (seen_.size() >= limit) break;
      if (!std::ranges::includes(body_.variables(), condition.term().symbols()) || isSettled(condition) ||
          body_.readsData(condition.term()) || !seen_.insert(canonical(condition)).second)
        continue;
      for (const Formula& later : {Formula(condition), !Formula(condition)})
        if (staysTrue(later) && !body_.query().excludes(later) && !body_.query().excludes(!later))
          return later;
    }
    return std::nullopt;
  }

private:
  static Constraint canonical(const Constraint& condition) {
    return condition.isEquation() ? condition : std::max(condition, Constraint::positive(-condition.term()));
  }

  [[nodiscard]] bool isSettled(const Constraint& condition) const {
    const Term& term = condition.term();
    return before_.least(term).value_or(-1) >= (condition.isEquation() ? 1 : 0) ||
           before_.least(-term).value_or(0) > 0;
  }

  bool staysTrue(const Formula& condition) {
    return body_.query().excludes(condition && goesOn_ && !body_.turn().after(condition));
  }

  LoopBody& body_;
  polyhedra::Minimizer before_;
  Formula goesOn_;
  std::set<Constraint> seen_;
};

/// Terms that are positive while the loop runs, or while some part of it does.
std::vector<Term> rankingCandidates(const LoopBody& body, const Abstraction& abstraction) {
  std::vector<Term> candidates;
  const auto add = [&](const Term& term) {
    if (body.changes(term) && std::ranges::count(candidates, term) == 0) candidates.push_back(term);
  };
  for (const Term& guard : nonNegativeTerms(abstraction.before)) add(guard + 1);
  for (const Term& condition : nonNegativeTerms(body.conditions())) add(condition + 1);
  for (const Term& interval : abstraction.intervals) {
    add(interval);
    add(-interval);
  }
  return candidates;
}

/// Facets of the states from which a turn fails to lower the term.
Cube whereNoProgress(LoopBody& body, const Term& ranking) {
  std::vector<Term> state;
  for (const Symbol variable : body.variables()) state.push_back(Term::of(variable));
  Query stuck(body.query().solver(), body.turn().guard() && atLeast(body.turn().change(ranking), 0));
  TemplatePolyhedron limits(axes(state.size()), true);
  limits.cover(stuck, state);
  Cube facets;
  // These may be redundant beside an equation, yet they are the ones that tell good inputs from bad.
  for (const Constraint& limit : atCoordinates(limits.constraints(), state))
    if (limit.term().summands().size() == 1 && !body.changes(limit.term())) facets.push_back(limit);
  for (const Term& facet : nonNegativeTerms(atCoordinates(limits.facets(), state)))
    if (!facet.isConstant()) facets.push_back(Constraint::nonNegative(facet));
  return facets;
}

/// Where a counter is to meet a value, as a cursor that goes round once is: which side of that value it is
/// on, and how that value lies to the counter's other limits.
Cube sidesOfTargets(const LoopBody& body) {
  Cube fixed;
  Cube moving;
  for (const Term& distance : equatedTerms(body.hints().conditions)) {
    if (distance.summands().size() != 2 || !body.changes(distance)) continue;
    for (const Term& side : {distance, -distance}) {
      moving.push_back(Constraint::positive(side));
      for (const Constraint& limit : body.conditions())
        if (const Term gap = limit.term() + side; !gap.isConstant() && !body.changes(gap))
          fixed.push_back(Constraint::positive(gap.withoutConstant()));
    }
  }
  fixed.insert(fixed.end(), moving.begin(), moving.end());
  return fixed;
}

/// C's division rounds the two signs in opposite ways.
Cube signsOfDividends(const LoopBody& body) {
  SymbolSet dividends;
  body.turn().guard().forEachAtom([&](const Constraint& atom) {
    for (const Summand& summand : atom.term().summands())
      if (summand.monomial.kind() == Monomial::Kind::Floor && !summand.monomial.argument().isAffine())
        summand.monomial.argument().collectSymbols(dividends);
  });
  Cube signs;
  for (const Symbol symbol : dividends) signs.push_back(Constraint::nonNegative(Term::of(symbol)));
  return signs;
}

} // namespace

std::vector<Term> equatedTerms(const Cube& conditions) {
  std::vector<Term> terms;
  for (const Constraint& condition : conditions)
    if (const Term& term = condition.term();
        term.isAffine() &&
        (condition.isEquation() ||
         (term < -term && std::ranges::count(conditions, Constraint::nonNegative(-term)) > 0)))
      terms.push_back(term);
  return terms;
}

std::optional<Formula> findPhaseChange(LoopBody& body, const Abstraction& abstraction, bool looksFurther) {
  PhaseTest test(body, abstraction);
  Cube conditions = body.conditions();
  // A condition that never changes splits the loop at no risk, so try those first.
  std::ranges::stable_partition(conditions,
                                [&](const Constraint& condition) { return !body.changes(condition.term()); });
  if (auto found = test.firstAmong(conditions)) return found;
  if (auto found = test.firstAmong(signsOfDividends(body)); found || !looksFurther) return found;

  if (auto found = test.firstAmong(sidesOfTargets(body))) return found;
  std::vector<Term> rankings = rankingCandidates(body, abstraction);
  rankings.resize(std::min(rankings.size(), limits::star::mostRankingsTried));
  for (const Term& ranking : rankings)
    if (auto found = test.firstAmong(whereNoProgress(body, ranking))) return found;
  // The signs of the changes, and of the changes of those, order the phases of a multiphase ranking.
  Cube signs;
  for (const auto& [target, value] : body.turn().updates()) {
    const Term change = value - Term::of(target);
    if (target == symbols::cost || change.isConstant() || change.mentions(symbols::isHidden)) continue;
    signs.insert(signs.end(), {Constraint::nonNegative(change), Constraint::positive(change)});
  }
  for (const Symbol variable : body.variables())
    if (body.writes(variable) && !body.turn().change(Term::of(variable)).isConstant())
      signs.push_back(Constraint::positive(Term::of(variable)));
  return test.firstAmong(signs);
}

std::optional<Formula> findMajorTurns(LoopBody& body, const Abstraction& abstraction) {
  std::vector<Term> rankings = rankingCandidates(body, abstraction);
  rankings.resize(std::min(rankings.size(), 2 * limits::star::mostRankingsTried));
  for (const Term& ranking : rankings) {
    const Term next = body.turn().after(ranking);
    Formula falls = greater(ranking, 0) && less(next, ranking);
    Query& query = body.query();
    if (query.excludes(greater(next, 0) && greater(next, ranking)) && !query.excludes(falls) &&
        !query.excludes(!falls))
      return falls;
  }
  return std::nullopt;
}

bool mayStandStill(LoopBody& body) {
  // A variable that no condition reads, even by way of others, cannot end the loop.
  SymbolSet read = body.turn().guard().symbols();
  for (std::size_t known = 0; known != read.size();) {
    known = read.size();
    for (const auto& [target, value] : body.turn().updates())
      if (read.contains(target)) value.collectSymbols(read);
  }
  Cube unchanged;
  for (const auto& [target, value] : body.turn().updates())
    if (read.contains(target)) unchanged.push_back(Constraint::zero(value - Term::of(target)));
  return !body.query().excludes(Formula::all(unchanged));
}

} // namespace tickbound::summary
