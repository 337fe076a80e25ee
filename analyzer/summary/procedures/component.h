#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/summary.h"

namespace tickbound::summary {

/// Elimination is cubic in the members of a cycle. Larger cycles get blind summaries for their own calls.
constexpr std::size_t mostMembersSolved = 8;

struct ComponentRequest {
  /// One strongly connected component of the call graph.
  std::vector<ProcedureId> members;
  /// For all that they call outside it.
  SummaryLookup summaryOf;
  /// What holds on every entry to a member, over the globals and the arguments. Missing ones are true.
  std::map<ProcedureId, Formula> contexts;
  /// Whether to fill `ProcedureFacts::calls`.
  bool followsCalls = false;
};

/// Summarises the members; the results are in their order.
std::vector<ProcedureFacts> analyzeComponent(Solver& solver, const Program& program,
                                             const ComponentRequest& request);

} // namespace tickbound::summary
