#pragma once

#include "analyzer/ir/metric.h"
#include "analyzer/lowering/checks.h"

namespace tickbound::verification::proof {

/// A program in which each check of interest is a call of an empty procedure, its probe, so that the paths
/// to a check are the paths to a call. A hull passes its value. Procedures and variables keep their ids.
struct ProbedProgram {
  Program program;
  std::map<ProcedureId, lowering::CheckId> probes;
  /// A global that follows the cost, if some check reads it.
  std::optional<VariableId> runningCost;

  ProcedureId addProbe(lowering::CheckId check, bool takesValue);
  /// Drops what `root` does not call, and what no probe depends on.
  void slice(ProcedureId root);
};

/// Keeps only what `root` calls.
ProbedProgram withProbes(const Program& program, ProcedureId root,
                         const std::map<lowering::CheckId, lowering::Check::Kind>& checks,
                         const Metric& metric);

/// Adds a procedure that calls `root` with any arguments, at cost 0.
ProcedureId addCaller(ProbedProgram& probed, ProcedureId root, bool initialisesGlobals);

} // namespace tickbound::verification::proof
