#pragma once

#include "analyzer/logic/solver.h"

namespace tickbound::report {

/// Looks for a true model of a formula with products, which the solver sees as unknowns of their own.
/// Each model that gets a product wrong is ruled out by that product's tangent planes, for some rounds.
Search searchWithProducts(Solver& solver, const Formula& formula);

} // namespace tickbound::report
