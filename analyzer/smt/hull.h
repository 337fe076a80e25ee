#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound::inline smt {

/// Stands for the i-th term of a hull. No formula may use these symbols for anything else.
constexpr Symbol coordinate(std::size_t index) { return 0xC0000000U + static_cast<Symbol>(index); }
constexpr bool isCoordinate(Symbol symbol) { return symbol >= coordinate(0); }

/// Puts `terms` in place of the coordinates.
Term atCoordinates(const Term& term, const std::vector<Term>& terms);
Cube atCoordinates(const Cube& cube, const std::vector<Term>& terms);

/// The convex hull of the values that integer-valued `terms` take where the query's formula and `extra`
/// hold, over coordinates. Nothing if the solver or the geometry gave up: a partial hull would be unsound.
/// Very steep facets are left out.
std::optional<Cube> convexHull(Query& query, const std::vector<Term>& terms, const Formula& extra = {});

/// The part of the formula around the model, projected onto the coordinates of `terms`.
std::optional<Cube> cubeAround(const Formula& formula, const Model& model, const std::vector<Term>& terms);

/// All affine equations between the values of `terms`, as terms over coordinates that are zero. The formula
/// must be satisfiable. Empty if the solver gave up.
std::vector<Term> affineHull(Query& query, const std::vector<Term>& terms);

/// Which of the candidates the query's formula is proved to entail.
std::vector<bool> entailedAmong(Query& query, const std::vector<Constraint>& candidates);

} // namespace tickbound::inline smt
