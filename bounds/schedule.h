#pragma once

#include "analyzer/program/graph.h"

namespace tickbound {

/// The analysis of a program, cut into batches for separate processes. The cuts depend on the program alone.
struct Schedule {
  /// In each, the procedures that are wanted or shared.
  std::vector<std::vector<ProcedureId>> batches;
  /// For each batch, the earlier ones that hold its callees.
  std::vector<std::set<std::size_t>> prerequisites;
  /// The procedures that have callers in other batches.
  std::set<ProcedureId> shared;
};

/// Procedures that share no callee get different batches. If `splitsCallers`, so do the parts of a large
/// group.
Schedule scheduleOf(const Program& program, const std::vector<ProcedureId>& wanted, bool splitsCallers);

} // namespace tickbound
