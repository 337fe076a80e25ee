#include "analyzer/smt/hull.h"
#include "analyzer/polyhedra/polyhedron.h"
#include "analyzer/smt/projection.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::inline smt {
namespace {

/// Such a facet joins the far corners of types. It limits nothing in a useful way, and the solver is slow on
/// it.
bool isSteep(const Constraint& facet) {
  constexpr long steepest = 1L << 28;
  return !facet.isEquation() && std::ranges::any_of(facet.term().summands(), [](const Summand& summand) {
    return summand.coefficient.abs() > steepest;
  });
}

} // namespace

Term atCoordinates(const Term& term, const std::vector<Term>& terms) {
  return term.substitute([&](Symbol symbol) {
    return isCoordinate(symbol) ? std::optional(terms[symbol - coordinate(0)]) : std::nullopt;
  });
}

Cube atCoordinates(const Cube& cube, const std::vector<Term>& terms) {
  Cube result;
  result.reserve(cube.size());
  for (const Constraint& constraint : cube)
    result.push_back(constraint.with(atCoordinates(constraint.term(), terms)));
  return result;
}

std::optional<Cube> cubeAround(const Formula& formula, const Model& model, const std::vector<Term>& terms) {
  auto cube = implicant(formula, model);
  if (!cube) return std::nullopt;
  for (std::size_t index = 0; index < terms.size(); ++index)
    cube->push_back(Constraint::zero(Term::of(coordinate(index)) - terms[index]));
  const auto isKept = [](const Monomial& monomial) {
    return monomial.isSymbol() && isCoordinate(monomial.symbol());
  };
  const Model extended([&](const Monomial& monomial) {
    return isKept(monomial) ? model.valueOf(terms[monomial.symbol() - coordinate(0)])
                            : model.valueOf(monomial);
  });
  return project(withLinearFacts(std::move(*cube), model), isKept, &extended);
}

std::optional<Cube> convexHull(Query& query, const std::vector<Term>& terms, const Formula& extra) {
  std::vector<Monomial> dimensions;
  dimensions.reserve(terms.size());
  for (std::size_t index = 0; index < terms.size(); ++index) dimensions.emplace_back(coordinate(index));
  Query::Scope scope(query);
  scope.add(extra);
  const Formula formula = query.formula() && extra;
  Budget& budget = query.solver().budget();
  try {
    polyhedra::Hull hull(std::move(dimensions));
    Cube facets{Constraint::nonNegative(-1)};
    for (int count = 0; count < limits::hull::mostCubes && facets.size() <= limits::hull::mostFacets;
         ++count) {
      const SatResult outside = query.find(!Formula::all(atCoordinates(facets, terms)));
      if (outside.provedNone) return facets;
      const auto cube = outside.model ? cubeAround(formula, *outside.model, terms) : std::nullopt;
      if (!cube) break;
      hull.add(*cube);
      facets = hull.constraints();
      std::erase_if(facets, isSteep);
      budget.charge(limits::hull::priceOfJoin + (std::ssize(facets) / 4));
    }
  } catch (const polyhedra::TooExpensive&) {
    budget.charge(limits::hull::priceOfFailure);
  }
  return std::nullopt;
}

std::vector<Term> affineHull(Query& query, const std::vector<Term>& terms) {
  // Starts from the equations of the empty set; each model uses up one to cancel its value in the others.
  std::vector<Term> equations{1};
  for (std::size_t index = 0; index < terms.size(); ++index) equations.push_back(Term::of(coordinate(index)));
  while (!equations.empty()) {
    Cube claim;
    for (const Term& equation : equations) claim.push_back(Constraint::zero(atCoordinates(equation, terms)));
    const SatResult outside = query.find(!Formula::all(claim));
    if (outside.provedNone) break;
    if (!outside.model) return {};
    const auto valueOf = [&](const Term& term) { return outside.model->valueOf(atCoordinates(term, terms)); };
    const auto broken =
        std::ranges::find_if(equations, [&](const Term& term) { return !valueOf(term).isZero(); });
    if (broken == equations.end()) return {};
    const Term pivot = *broken / valueOf(*broken);
    equations.erase(broken);
    for (Term& equation : equations) equation = equation.plusMultiple(pivot, -valueOf(equation));
  }
  return equations;
}

std::vector<bool> entailedAmong(Query& query, const std::vector<Constraint>& candidates) {
  std::vector<bool> standing(candidates.size(), true);
  for (;;) {
    Cube claim;
    for (std::size_t index = 0; index < candidates.size(); ++index)
      if (standing[index]) claim.push_back(candidates[index]);
    const SatResult counter = query.find(!Formula::all(claim));
    if (counter.provedNone) return standing;
    bool refuted = false;
    for (std::size_t index = 0; counter.model && index < candidates.size(); ++index) {
      if (!standing[index] || counter.model->satisfies(candidates[index])) continue;
      standing[index] = false;
      refuted = true;
    }
    if (!refuted) standing.assign(candidates.size(), false);
  }
}

} // namespace tickbound::inline smt
