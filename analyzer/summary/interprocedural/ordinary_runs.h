#pragma once

#include "analyzer/summary/procedures/component.h"

namespace tickbound::summary {

/// What holds of the runs of a procedure that break no expectation.
struct OrdinaryFacts {
  /// Its summary has the precondition under which all runs are such.
  ProcedureFacts facts;
  /// Those that the precondition is there for.
  std::vector<Expectation> secured;
  std::set<Expectation> abandoned;
};

/// Summarises a component on the assumption that nothing wraps, that no loop starts beyond its end and that
/// calls meet their preconditions, and finds inputs for which all that is true. The proof is by induction on
/// a run: up to its first breach, it is among the runs that were summarised, and none of those leads to one.
///
/// The results are in the order of the members. There are none if nothing could be assumed.
std::vector<OrdinaryFacts> analyzeOrdinaryRuns(Solver& solver, const Program& program,
                                               ComponentRequest request, Expectations expectations);

} // namespace tickbound::summary
