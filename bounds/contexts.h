#pragma once

#include "bounds/summaries.h"

namespace tickbound {

/// Over all runs from the entry function, with globals starting at their initial values.
struct FiguresInContext {
  std::optional<Rational> worstCase;
  /// For each loop, the most executions of its body per entry.
  std::vector<std::optional<Rational>> loops;
};

/// Goes down the call graph, analysing each procedure again under what holds at all calls of it. Procedures
/// that no run reaches are left out.
std::map<ProcedureId, FiguresInContext> figuresInContext(Solver& solver, const Program& program,
                                                         Summaries& summaries, ProcedureId entry,
                                                         const std::optional<Seconds>& timeout);

} // namespace tickbound
