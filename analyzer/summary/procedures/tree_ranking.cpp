#include "analyzer/summary/procedures/tree_ranking.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// A term without a constant, and the values from which on some condition on it fails.
struct Direction {
  Term term;
  std::set<Rational> thresholds;
};

std::vector<Direction> directionsOf(const Transition& toChild) {
  std::vector<Direction> directions;
  const auto add = [&](const Term& term) -> Direction& {
    const auto found = std::ranges::find(directions, term, &Direction::term);
    return found != directions.end() ? *found : directions.emplace_back(Direction{term, {}});
  };
  toChild.guard().forEachAtom([&](const Constraint& atom) {
    const Term& term = atom.term();
    if (!term.isAffine() || term.mentions(symbols::isHidden) || toChild.change(term).isZero()) return;
    add(term.withoutConstant());
    add(-term.withoutConstant()).thresholds.insert(term.constant() + 1);
  });
  for (const auto& update : toChild.updates()) add(Term::of(update.first));
  directions.resize(std::min(directions.size(), limits::recursion::mostDirections));
  return directions;
}

std::optional<Ranking> rankingWithin(Query& query, const Transition& toChild, const Term& direction,
                                     const Formula& region) {
  if (!query.entails(!region || (less(toChild.after(direction), direction) && toChild.after(region))))
    return std::nullopt;
  Query within(query.solver(), toChild.guard() && region);
  const auto least = within.find().model ? intervalsOf(within, {direction}).front().low : std::nullopt;
  return least ? std::optional(Ranking{direction - *least, region}) : std::nullopt;
}

} // namespace

std::optional<Ranking> findRanking(Solver& solver, const Transition& toChild) {
  Query query(solver, toChild.guard());
  const std::vector<Direction> directions = directionsOf(toChild);
  for (const Direction& direction : directions)
    if (auto ranking = rankingWithin(query, toChild, direction.term, {})) return ranking;
  // A base case such as `n == 1` is missed from below.
  for (const auto& [term, thresholds] : directions) {
    std::size_t tried = 0;
    for (const Rational& threshold : thresholds)
      if (auto ranking = ++tried <= limits::recursion::mostThresholds
                             ? rankingWithin(query, toChild, term, atLeast(term, threshold))
                             : std::nullopt)
        return ranking;
  }
  // Division rounds a negative sum up, so that `(low + high) / 2` may be `high`.
  for (const auto& update : toChild.updates())
    for (const Direction& direction : directions)
      if (auto ranking = rankingWithin(query, toChild, direction.term, atLeast(Term::of(update.first), 0)))
        return ranking;
  return std::nullopt;
}

} // namespace tickbound::summary
