#pragma once

#include "driver/batches/batch_input.h"

namespace tickbound::driver {

/// What a worker analyses in one go, and the cache keeps as one entry.
struct Batch {
  /// In order. They call only each other and procedures that have a callee summary.
  std::vector<ProcedureId> members;
  /// The callee summaries come first, so that they do not depend on which bounds follow.
  std::vector<BatchStep> steps;
  /// The procedures whose callee summaries it needs.
  std::set<ProcedureId> callees;
  /// Set if it finds the figures in context, which go from callers to callees and need more than callee
  /// summaries.
  std::optional<ProcedureId> entry;
  /// A guess at the work.
  std::size_t weight = 0;
};

/// Batches with callees first, and those at the start of a long chain of work before the others.
using Schedule = std::vector<Batch>;

/// The cuts depend on the program alone, and an edit moves few of them.
Schedule scheduleOf(const Program& program, const std::vector<ProcedureId>& wanted,
                    std::optional<ProcedureId> entry);

/// Keeps the bounds of about every `count`th batch, by weight, and the callee summaries that these need. From
/// 0.
Schedule shardOf(Schedule schedule, unsigned index, unsigned count);

} // namespace tickbound::driver
