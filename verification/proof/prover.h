#pragma once

#include "analyzer/logic/solver.h"
#include "verification/proof/probes.h"

namespace tickbound::proof {

/// Those of the assertions that the summaries prove for all runs of `root`. If it is no entry, globals start
/// with any values.
std::set<CheckId> provedAmong(Solver& solver, const Program& program, ProcedureId root, bool isEntry,
                              const std::set<CheckId>& assertions, const Metric& metric);

} // namespace tickbound::proof
