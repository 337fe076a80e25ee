#pragma once

#include "analyzer/summary/procedures/component.h"

namespace tickbound::verification::proof {

/// Gets the members of a component of the call graph, and their facts with the paths to their calls.
using ComponentVisitor =
    std::function<void(const std::vector<ProcedureId>&, const std::vector<summary::ProcedureFacts>&)>;

/// Summarises all that `root` calls, callees first, and then `root`.
void summarizeFrom(Solver& solver, const Program& program, ProcedureId root, const ComponentVisitor& visit,
                   const summary::LoopHeads& unrolled = {});

} // namespace tickbound::verification::proof
