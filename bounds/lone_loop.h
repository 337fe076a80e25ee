#pragma once

#include "bounds/bound.h"
#include "bounds/summaries.h"

namespace tickbound {

/// Tries again for a loop that has no upper bound, on coarser and so smaller views of its procedure: a large
/// function can use up the work budget, and that loses the bounds of even its simplest loops.
///
/// `program` has its loop counters.
void boundLoopAlone(const Program& program, ProcedureId procedure, LoopId loop,
                    const std::optional<Seconds>& timeout, LoopBounds& bounds);

} // namespace tickbound
