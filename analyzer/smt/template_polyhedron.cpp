#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/support/limits.h"

namespace tickbound::inline smt {
namespace {

Term primitive(const Term& direction) { return direction.withoutConstant() / direction.content(); }

} // namespace

TemplatePolyhedron::TemplatePolyhedron(const std::vector<Term>& directions, bool learnsDirections)
    : learnsDirections_(learnsDirections) {
  for (const Term& direction : directions) addDirection(direction);
}

void TemplatePolyhedron::addDirection(const Term& direction) {
  if (!direction.isConstant()) limits_.try_emplace(primitive(direction));
}

void TemplatePolyhedron::add(const Cube& cube, const Widening& widening) {
  const polyhedra::Minimizer extent(cube);
  if (isEmpty_ && learnsDirections_)
    for (const Term& facet : nonNegativeTerms(cube)) addDirection(facet);
  for (auto entry = limits_.begin(); entry != limits_.end();) {
    auto& [direction, limit] = *entry;
    auto wanted = extent.least(direction);
    if (wanted) wanted = wanted->ceil();
    if (wanted && !isEmpty_) {
      if (*wanted >= limit.least)
        wanted = limit.least;
      else if (widening)
        wanted = widening(direction, *wanted, limit.moves++);
      else if (++limit.moves > limits::hull::mostMoves)
        wanted.reset();
    }
    if (wanted) limit.least = *wanted;
    entry = wanted ? std::next(entry) : limits_.erase(entry);
  }
  isEmpty_ = false;
}

bool TemplatePolyhedron::cover(Query& query, const std::vector<Term>& terms, const Widening& widening) {
  Cube before = constraints();
  for (bool grew = false;; grew = true) {
    const SatResult outside = query.find(!Formula::all(atCoordinates(facets_, terms)));
    if (outside.provedNone) return grew;
    query.solver().budget().charge(limits::hull::priceOfCube);
    if (const auto cube = outside.model ? cubeAround(query.formula(), *outside.model, terms) : std::nullopt)
      add(*cube, widening);
    if (Cube after = constraints(); after != before) {
      before = std::move(after);
      facets_ = polyhedra::withoutRedundancy(before);
      continue;
    }
    limits_.clear();
    facets_.clear();
    isEmpty_ = false;
    return true;
  }
}

Cube TemplatePolyhedron::constraints() const {
  if (isEmpty_) return {Constraint::nonNegative(-1)};
  Cube cube;
  cube.reserve(limits_.size());
  for (const auto& [direction, limit] : limits_)
    cube.push_back(Constraint::nonNegative(direction - limit.least));
  return cube;
}

std::optional<Rational> TemplatePolyhedron::least(const Term& direction) const {
  if (direction.isConstant()) return direction.constant();
  const auto found = limits_.find(primitive(direction));
  if (isEmpty_ || found == limits_.end()) return std::nullopt;
  return (found->second.least * direction.content()) + direction.constant();
}

std::vector<Term> axes(std::size_t count) {
  std::vector<Term> directions;
  for (std::size_t index = 0; index < count; ++index)
    for (const int sign : {1, -1}) directions.push_back(Term::of(coordinate(index)) * sign);
  return directions;
}

Formula valuesOf(Query& query, const Term& term, const Term& name) {
  constexpr int mostIntervals = 10;
  Formula covered = Formula::truth(false);
  Formula named = covered;
  for (int count = 0; count <= mostIntervals; ++count) {
    const SatResult outside = query.find(!covered);
    if (outside.provedNone) return named;
    const auto cube = outside.model ? cubeAround(query.formula(), *outside.model, {term}) : std::nullopt;
    if (!cube) break;
    covered = covered || Formula::all(atCoordinates(*cube, {term}));
    named = named || Formula::all(tidied(atCoordinates(*cube, {name})));
  }
  return {};
}

std::vector<Interval> intervalsOf(Query& query, const std::vector<Term>& terms) {
  std::vector<Term> open;
  for (const Term& term : terms)
    if (!term.isConstant()) open.push_back(term);
  TemplatePolyhedron limits(axes(open.size()), false);
  if (!open.empty()) limits.cover(query, open);
  // A sum over many branches outruns the search, but each branch has left its range in the formula.
  Cube ranges;
  for (const Formula& part : query.formula().conjuncts())
    if (part.kind() == Formula::Kind::Atom && part.atom().term().summands().size() == 1)
      ranges.push_back(part.atom());
  std::optional<polyhedra::Minimizer> evident;
  std::vector<Interval> intervals;
  std::size_t next = 0;
  for (const Term& term : terms) {
    const Term axis = term.isConstant() ? term : Term::of(coordinate(next++));
    const auto least = [&](int sign) {
      auto found = limits.least(axis * sign);
      return found || limits.isEmpty() ? found
                                       : (evident ? *evident : evident.emplace(ranges)).least(term * sign);
    };
    const auto negatedHigh = least(-1);
    intervals.push_back({least(1), negatedHigh ? std::optional(-*negatedHigh) : std::nullopt});
  }
  return intervals;
}

} // namespace tickbound::inline smt
