#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound::checks {

/// Looks for a true model of a formula with products, which the solver sees as unknowns of their own.
/// Each model that gets a product wrong is ruled out by that product's tangent planes, for some rounds.
SatResult searchWithProducts(Solver& solver, const Formula& formula);

} // namespace tickbound::checks
