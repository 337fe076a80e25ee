#pragma once

#include "verification/proof/probes.h"

namespace tickbound::verification::proof {

/// Replaces the procedure's calls by the callees' bodies while it stays small, so that their loops are
/// summarised under the caller's invariants. Probes and recursive procedures stay. Returns how many calls it
/// replaced.
std::size_t inlineCalls(ProbedProgram& probed, ProcedureId caller);

} // namespace tickbound::verification::proof
