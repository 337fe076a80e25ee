#pragma once

#include "analyzer/transform/slicing.h"
#include "driver/batches/batch_input.h"

namespace tickbound::driver {

/// The work on one component of the call graph. A worker does it in one go, and the cache keeps it as one
/// entry.
struct Batch {
  /// In order.
  std::vector<ProcedureId> members;
  /// The callee summaries come first, so that they do not depend on which bounds follow.
  std::vector<BatchStep> steps;
  /// The procedures whose callee summaries it needs.
  std::set<ProcedureId> callees;
  /// See `BatchInput`. It is among the `callees`.
  std::optional<ProcedureId> ownSlice;
  /// For a batch in context: those whose batches in context say what holds at its calls.
  std::set<ProcedureId> callers;
  /// A guess at the work.
  std::size_t weight = 0;

  [[nodiscard]] bool isInContext() const { return steps.front().kind == BatchStep::Kind::InContext; }
};

/// Each batch comes after those that it needs, and those at the start of a long chain of work come early.
using Schedule = std::vector<Batch>;

/// For the bounds of `wanted`, which is in order, and for their figures in the context of `entry`.
Schedule scheduleOf(const transform::Slices& slices, const std::vector<ProcedureId>& wanted,
                    std::optional<ProcedureId> entry);

} // namespace tickbound::driver
