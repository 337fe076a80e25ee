#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Gives each loop a `counter` of the executions of its body since it was entered, and makes a run that
/// exceeds a loop's annotated limit fail an assumption.
void addLoopCounters(Program& program);

} // namespace tickbound::transform
