#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Whether a cycle of calls has few enough members and edges for its equations to be solved.
bool isSmallEnoughToSolve(const Program& program, const std::vector<ProcedureId>& members);

/// Breaks each cycle of calls that is too large to solve. Within it, the calls of a few hubs go to outlines,
/// which may cost anything and write all that the hub may. The members can then be summarised one by one.
/// Returns the hub of each outline.
std::map<ProcedureId, ProcedureId> breakLargeCycles(Program& program);

} // namespace tickbound::transform
