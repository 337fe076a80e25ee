#pragma once

#include "verification/proof/probes.h"

namespace tickbound::proof {

/// Replaces the procedure's calls by the callees' bodies while it stays small, so that their loops are
/// summarised under the caller's invariants. Probes and recursive procedures stay. Returns whether a loop
/// was moved.
bool inlineCalls(ProbedProgram& probed, ProcedureId caller);

} // namespace tickbound::proof
