#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound::verification {

/// Like `Query::find`, but a model gives each product its true value. The solver is linear, so each model
/// that does not is refuted by further facts about its products, for a limited number of rounds.
SatResult findWithExactProducts(Solver& solver, const Formula& formula);

} // namespace tickbound::verification
