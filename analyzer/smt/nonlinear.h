#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound::inline smt {

/// Like `Query::find`, but a model is one for the true values of products and curves.
SatResult findExact(Solver& solver, const Formula& formula);

} // namespace tickbound::inline smt
