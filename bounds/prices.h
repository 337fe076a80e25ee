#pragma once

#include "analyzer/ir/metric.h"
#include "bounds/unknowns.h"

namespace tickbound::bounds {

/// Copies of procedures in which each call of unknown cost ticks a *price*: an input that nothing writes. The
/// engine's bound on such a twin is an open bound on its original, and is amortised as closed bounds are.
struct Prices {
  /// By their originals. Only those with a loop or a recursion below them, since the others have nothing to
  /// amortise.
  std::map<ProcedureId, ProcedureId> twins;
  std::map<VariableId, Unknown> unknowns;
};

/// Adds the twins of the small procedures to an instrumented program.
Prices addPricedTwins(Program& program, const Metric& metric);

} // namespace tickbound::bounds
