#pragma once

#include "stack/frame_graph.h"
#include "stack/source_facts.h"

namespace tickbound::stack {

/// From the frames and the calls of the procedures. Node i stands for procedure i.
FrameGraph sourceGraphOf(const Program& program, const SourceFacts& source, const Statements& statements);

} // namespace tickbound::stack
