#include "analyzer/logic/limits.h"
#include "analyzer/summary/iteration/domains.h"

#include <algorithm>

namespace tickbound {
namespace {

constexpr std::size_t mostForAllDifferences = 5;

} // namespace

void abstractGuards(LoopBody& body, Abstraction& abstraction) {
  const std::vector<Symbol>& variables = body.variables();
  std::vector<Term> state;
  std::map<Symbol, Term> coordinates;
  for (const Symbol variable : variables) {
    coordinates.emplace(variable, Term::of(coordinate(state.size())));
    state.push_back(Term::of(variable));
  }
  std::vector<Term> directions = axes(variables.size());
  if (variables.size() <= mostForAllDifferences)
    for (const auto& first : coordinates)
      for (const auto& second : coordinates)
        if (body.writes(first.first) || body.writes(second.first))
          directions.push_back(first.second - second.second);
  for (const Cube* conditions : {&body.conditions(), &body.hints().conditions})
    for (const Constraint& condition : *conditions) {
      if (!std::ranges::includes(variables, condition.term().symbols())) continue;
      const Term direction =
          condition.term().substitute([&](Symbol symbol) { return coordinates.at(symbol); });
      directions.insert(directions.end(), {direction, -direction});
    }

  for (const bool isAfter : {false, true}) {
    std::vector<Term> values = state;
    if (isAfter)
      for (Term& value : values) value = body.turn().after(value);
    Limits limits(directions, true);
    limits.cover(body.query(), values);
    const Cube facets = withoutRedundancy(limits.constraints());
    for (const Constraint& facet : atCoordinates(facets, state)) abstraction.addGuard(facet, body, isAfter);
    std::ranges::copy(nonNegativeTerms(facets), std::back_inserter(directions));
  }
}

} // namespace tickbound
