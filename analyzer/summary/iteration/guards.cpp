#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Steeper facets join the far corners of a type's range, and only slow the solver down.
bool isModest(const Constraint& facet) {
  return std::ranges::all_of(facet.term().summands(),
                             [](const Summand& summand) { return summand.coefficient.abs() <= 64; });
}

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
  if (variables.size() <= limits::domains::mostForAllDifferences)
    for (const auto& first : coordinates)
      for (const auto& second : coordinates)
        if ((body.writes(first.first) || body.writes(second.first)) &&
            body.readsData(Term::of(first.first)) == body.readsData(Term::of(second.first)))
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
    TemplatePolyhedron limits(directions, true);
    limits.cover(body.query(), values);
    Cube facets = limits.constraints();
    // The slanted facets say how the last turn of a cycle of states differs from the others.
    if (isAfter && variables.size() <= limits::domains::mostForConvexHull &&
        std::ranges::any_of(values, [](const Term& value) { return value.mentions(symbols::isHidden); })) {
      const Budget::Share share(body.query().solver().budget(), limits::domains::guardHull);
      std::ranges::copy_if(convexHull(body.query(), values).value_or(Cube{}), std::back_inserter(facets),
                           isModest);
    }
    facets = polyhedra::withoutRedundancy(facets);
    for (const Constraint& facet : atCoordinates(facets, state)) abstraction.addGuard(facet, body, isAfter);
    std::ranges::copy(nonNegativeTerms(facets), std::back_inserter(directions));
  }
}

} // namespace tickbound::summary
