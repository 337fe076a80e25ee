#pragma once

#include "analyzer/paths/evaluator.h"
#include "analyzer/summary/procedures/summary_algebra.h"

namespace tickbound::summary {

/// Solves `variable i = rightSides[i]` by NPA-TP-GJ (ICRA, algorithm 4.17), and leaves the solution as the
/// algebra's variables. Nothing if the rounds did not settle in time.
std::optional<std::vector<Transition>> solveRecursion(paths::PathExpressions& expressions,
                                                      SummaryAlgebra& algebra,
                                                      paths::Evaluator<SummaryAlgebra>& evaluate,
                                                      const std::vector<paths::PathExpression>& rightSides);

/// All chains of calls within a cycle of recursion.
struct Descents {
  /// From the entry of one member to the entry of another or of itself, by any number of calls.
  std::vector<std::vector<Transition>> between;
  /// Whether every chain is finite.
  bool end = true;
};

/// `steps[i][j]` leads from the entry of member i to that of member j by one call. The system is
/// right-linear, so the plain star solves it.
Descents closeDescents(Solver& solver, const Program& program,
                       const std::vector<std::vector<Transition>>& steps);

} // namespace tickbound::summary
