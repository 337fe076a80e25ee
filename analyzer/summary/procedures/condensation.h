#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// A summary for callers. A large one shrinks to limits on what each of its outcomes writes, and to bounds on
/// the cost, by the inputs and by the progress made. Otherwise summaries could double in size with each level
/// of calls.
Summary condensed(Solver& solver, const Program& program, ProcedureId procedure, const Summary& summary);

} // namespace tickbound::summary
