#pragma once

#include "analyzer/smt/solver.h"
#include "verification/proof/probes.h"

namespace tickbound::verification::proof {

/// The check that a call fails if there is no copy for its argument. The copies have the runs of the original
/// only if it never fails.
constexpr lowering::CheckId strayCall = (1U << 31U) - 1;

/// Polyvariant specialisation. Where a recursion steps a parameter by constants, and its callers pass few
/// values for it, each value gets a copy of the procedure. The copies recur less, or not at all, so their
/// summaries are sharper. Returns whether there was such a recursion among what `root` calls.
bool specialiseRecursions(Solver& solver, ProbedProgram& probed, ProcedureId root);

} // namespace tickbound::verification::proof
