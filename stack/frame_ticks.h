#pragma once

#include "stack/depths.h"
#include "stack/linked_graph.h"

namespace tickbound::stack {

/// Makes each procedure whose stack grows take the frames of its machine code, so that the analysis of the
/// source gives a formula for it. The callees whose stack does not grow count as one peak in their caller.
void addFrameTicks(Program& program, const LinkedGraph& graph, const Depths& depths);

} // namespace tickbound::stack
