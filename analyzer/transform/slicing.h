#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Turns into `Skip` the assignments and conditions that cannot affect a cost, a loop or the end of a run,
/// and drops unused results. This only adds runs. Nodes, edges and parameters keep their numbers; a
/// parameter that does not matter gets a constant argument. Loops must have their counters.
void slice(Program& program);

} // namespace tickbound::transform
