#pragma once

#include "analyzer/logic/solver.h"

namespace tickbound {

/// Like `Query::find`, but a model gives each product its true value. The solver is linear, so each model
/// that does not is refuted by further facts about its products, for a limited number of rounds.
Search findWithExactProducts(Solver& solver, const Formula& formula);

} // namespace tickbound
