#pragma once

#include "analyzer/logic/solver.h"
#include "analyzer/summary/procedures/flow.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound {

/// Finds the flow's invariants, and rules out the wraps and the negative ticks that cannot happen.
/// `onEntry` is over the parameters and the globals.
void runForwardPass(Solver& solver, Flow& flow, const SummaryLookup& summaryOf, const Formula& onEntry);

} // namespace tickbound
