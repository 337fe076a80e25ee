#pragma once

#include "analyzer/smt/solver.h"
#include "verification/hull.h"
#include "verification/proof/probes.h"

namespace tickbound::verification::proof {

/// Bounds the values at those `checks` that are in `wanted`, all of which lie in the procedure. With
/// `addsOutputs`, also those of its results and of the globals that it writes, on return.
std::vector<ValueHull> hullsIn(Solver& solver, const Program& program, ProcedureId procedure,
                               const std::vector<lowering::Check>& checks,
                               const std::set<lowering::CheckId>& wanted, bool addsOutputs,
                               const Metric& metric);

} // namespace tickbound::verification::proof
