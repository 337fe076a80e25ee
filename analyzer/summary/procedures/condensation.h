#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// A summary for callers. A large one shrinks to bounds on the cost and limits on what it writes; otherwise
/// summaries could double in size with each level of calls.
Summary condensed(Solver& solver, const Summary& summary);

} // namespace tickbound::summary
