#pragma once

#include "analyzer/summary/interprocedural/summaries.h"

namespace tickbound::bounds {

/// Over all runs from the entry function, with globals starting at their initial values.
struct FiguresInContext {
  std::optional<Rational> worstCase;
  /// For each loop, the most executions of its body per entry.
  std::vector<std::optional<Rational>> loops;
};

/// Goes down the call graph, analysing each procedure again under what holds at all calls of it. Procedures
/// that no run reaches are left out.
std::map<ProcedureId, FiguresInContext> figuresInContext(Solver& solver, const Program& program,
                                                         summary::Summaries& summaries, ProcedureId entry,
                                                         const std::optional<summary::Seconds>& timeout);

} // namespace tickbound::bounds
