#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/interprocedural/callee_summary.h"
#include "bounds/bound.h"
#include "bounds/contexts.h"

namespace tickbound::driver {

/// One piece of a worker's work.
struct BatchStep {
  enum class Kind : std::uint8_t { Summary, Bounds, InContext };
  Kind kind = Kind::Summary;
  ProcedureId procedure = 0;
};

/// What a step yields; the alternatives are in the order of `BatchStep::Kind`.
using Finding = std::variant<summary::CalleeSummary, bounds::FunctionBounds, bounds::ContextFindings>;

/// The options that findings depend on.
struct BatchOptions {
  /// Whether to fill `FunctionBounds::loops`.
  bool boundsLoops = true;
  SolverOptions solving = {};
};

/// What is to be done with the procedures of a batch.
struct BatchTask {
  std::vector<BatchStep> steps;
  /// If the one member is a variant: the slice whose summary it may fall back on.
  std::optional<ProcedureId> ownSlice;
  /// For a step in context.
  bounds::ContextQuestion context;
  BatchOptions options;
};

/// All that the analysis of one batch sees. Its findings depend on nothing else, so they can be cached.
struct BatchInput : BatchTask {
  /// As the user wrote it, and without what cannot affect a cost. Their ids agree. Of a callee, `original`
  /// has only the outline.
  Program original, sliced;
  /// Of the callees that other batches have analysed.
  std::map<ProcedureId, summary::CalleeSummary> calleeSummaries;
};

} // namespace tickbound::driver
