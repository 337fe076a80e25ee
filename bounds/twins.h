#pragma once

#include "analyzer/ir/metric.h"
#include "bounds/unknowns.h"

namespace tickbound::bounds {

/// Copies of a procedure that meets unknown code, each with a cost that the engine can bound, and so
/// amortise. The procedure costs at most what `known` does, and each unknown as many times as its copy
/// counts.
struct Parts {
  /// Unknown code is free in it.
  ProcedureId known = 0;
  /// In each, the calls of one unknown cost 1, and all else is free.
  std::map<Unknown, ProcedureId> counting;
};

/// By their originals.
struct Twins {
  /// Of small procedures with a loop or a recursion below them: the others have nothing to amortise.
  std::map<ProcedureId, Parts> parts;
  /// Of the members of a small cycle that calls other code: a copy in which only its activations cost.
  std::map<ProcedureId, ProcedureId> activations;
};

/// Adds them to an instrumented program. Without `withParts`, only those for activations, and fit only for a
/// constant limit.
Twins addTwins(Program& program, const Metric& metric, bool withParts);

} // namespace tickbound::bounds
