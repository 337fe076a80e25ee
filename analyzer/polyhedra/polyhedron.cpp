#include "analyzer/polyhedra/polyhedron.h"
#include "analyzer/polyhedra/cone.h"

#include <algorithm>

// A polyhedron is the section of a cone at which column 0 is 1.
namespace tickbound::polyhedra {
namespace {

Cone coneOf(const Cube& cube, const Space& space) {
  Cone cone(space.width());
  cone.cut(space.rowOf(1), false);
  for (const bool isEquation : {true, false})
    for (const Constraint& constraint : cube)
      if (constraint.isEquation() == isEquation) cone.cut(space.rowOf(constraint.term()), isEquation);
  return cone;
}

bool isEmpty(const Cone& cone) {
  return std::ranges::all_of(cone.rays(), [](const Row& ray) { return ray.front().isZero(); });
}

/// Each equation is solved for its last dimension, so that equal sets get equal cubes.
Cube cubeOf(const std::vector<Row>& equations, const std::vector<Row>& inequalities, const Space& space) {
  std::vector<Term> terms;
  terms.reserve(equations.size() + inequalities.size());
  for (const auto* rows : {&equations, &inequalities})
    for (const Row& row : *rows) terms.push_back(space.termOf(row));
  for (std::size_t solved = 0; solved < equations.size(); ++solved) {
    if (terms[solved].isConstant()) continue;
    const auto& [last, weight] = terms[solved].summands().back();
    for (std::size_t other = 0; other < terms.size(); ++other)
      if (const Rational own = terms[other].coefficient(last); other != solved && !own.isZero())
        terms[other] = terms[other].plusMultiple(terms[solved], -own / weight);
  }
  Cube cube;
  cube.reserve(terms.size());
  for (const Term& term : terms)
    cube.push_back(cube.size() < equations.size() ? Constraint::zero(term) : Constraint::nonNegative(term));
  return tidied(cube);
}

} // namespace

Rational Generator::apply(const Term& term) const {
  Rational value = isVertex ? term.constant() : Rational();
  for (const auto& [monomial, coefficient] : term.summands())
    if (const Rational along = coordinates.coefficient(monomial); !along.isZero())
      value = value.plusProduct(coefficient, along);
  return value;
}

std::vector<Generator> generatorsOf(const Cube& cube, const SymbolSet& symbols) {
  const Space space = Space::of(cube, symbols);
  const Cone cone = coneOf(cube, space);
  std::vector<Generator> result;
  if (isEmpty(cone)) return result;
  result.reserve((2 * cone.lines().size()) + cone.rays().size());
  for (const Row& line : cone.lines()) {
    Term direction = space.termOf(line);
    if (direction.summands().front().coefficient.sign() < 0) direction = -direction;
    result.push_back({-direction, false});
    result.push_back({direction, false});
  }
  for (const Row& ray : cone.rays()) {
    const Term direction = space.termOf(ray).withoutConstant();
    result.push_back({ray.front().isZero() ? direction : direction / ray.front(), !ray.front().isZero()});
  }
  return result;
}

Cube minimized(const Cube& cube) {
  const Space space = Space::of(cube);
  const Cone cone = coneOf(cube, space);
  if (isEmpty(cone)) return {Constraint::nonNegative(-1)};
  const auto [equations, inequalities] = cone.walls();
  return cubeOf(equations, inequalities, space);
}

struct Hull::State {
  Space space;
  /// Of all constraints that hold.
  Cone dual;
  bool isEmpty = true;
};

Hull::Hull(std::vector<Monomial> dimensions) {
  Space space(std::move(dimensions));
  Cone dual(space.width());
  state_ = std::make_unique<State>(State{std::move(space), std::move(dual)});
}

Hull::~Hull() = default;

void Hull::add(const Cube& cube) {
  const Cone cone = coneOf(cube, state_->space);
  if (isEmpty(cone)) return;
  state_->isEmpty = false;
  state_->dual.renewAllowance();
  for (const Row& line : cone.lines()) state_->dual.cut(line, true);
  for (const Row& ray : cone.rays()) state_->dual.cut(ray, false);
}

Cube Hull::constraints() const {
  if (state_->isEmpty) return {Constraint::nonNegative(-1)};
  return cubeOf(state_->dual.lines(), state_->dual.rays(), state_->space);
}

} // namespace tickbound::polyhedra
