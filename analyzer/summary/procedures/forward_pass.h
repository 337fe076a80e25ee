#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/annotated_graph.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// Finds the flow's invariants, and rules out the wraps and the negative ticks that cannot happen.
/// `onEntry` is over the parameters and the globals.
void runForwardPass(Solver& solver, AnnotatedGraph& flow, const SummaryLookup& summaryOf,
                    const Formula& onEntry);

} // namespace tickbound::summary
