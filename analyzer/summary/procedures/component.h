#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/expectations.h"
#include "analyzer/support/limits.h"

namespace tickbound::summary {

using LoopHeads = std::map<ProcedureId, std::set<NodeId>>;

struct ComponentRequest {
  /// One strongly connected component of the call graph.
  std::vector<ProcedureId> members;
  /// For all that they call outside it.
  SummaryLookup summaryOf;
  /// What holds on every entry to a member, over the globals and the arguments. Missing ones are true.
  std::map<ProcedureId, Formula> contexts;
  /// Whether to fill `ProcedureFacts::calls`.
  bool followsCalls = false;
  /// If set, only the runs that keep these expectations are summarised.
  const Expectations* expectations = nullptr;
  /// The loops whose turns the star is to take in pairs.
  LoopHeads unrolled = {};
};

/// Summarises the members; the results are in their order.
std::vector<ProcedureFacts> analyzeComponent(Solver& solver, const Program& program,
                                             const ComponentRequest& request);

} // namespace tickbound::summary
