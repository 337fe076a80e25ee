#pragma once

#include "analyzer/summary/procedures/annotated_graph.h"

namespace tickbound::summary {

/// Says what an analysis of the ordinary runs of a component takes for granted.
struct Expectations {
  /// A callee's summary of its own ordinary runs, or null.
  std::function<const Summary*(ProcedureId)> ordinaryOf;
  /// The loops that were not proved to end in all runs.
  std::set<std::pair<ProcedureId, LoopId>> openLoops;
  /// Those that ordinary inputs may break, as `while (n--)` does.
  std::set<Expectation> abandoned;
};

/// Fills the flow's `expected` and `ordinaryCallees`.
void addExpectations(AnnotatedGraph& flow, ProcedureId procedure, const Expectations& expectations,
                     const SummaryLookup& summaryOf);

/// Whether some loop of the procedure would be expected to start short of its end.
bool expectsApproach(const Program& program, ProcedureId procedure, const Expectations& expectations,
                     const SummaryLookup& summaryOf);

/// The expectations of a procedure that would bear on its results, and not on its cost.
std::set<Expectation> servingOnlyResults(const Program& program, ProcedureId procedure,
                                         const SummaryLookup& summaryOf);

} // namespace tickbound::summary
