#pragma once

#include "analyzer/ir/program.h"

// Costs as polynomials with positive coefficients over factors that are not negative. Sums, products and
// maxima of such bounds are bounds again, with no need of the solver.
namespace tickbound::bounds {

/// A polynomial of that kind which is nowhere below the term.
Term nonNegativeAbove(const Term& term);

/// The cost of the dearest run or prefix of a run, given the most that each edge costs and the most
/// executions of each loop's body per entry. Nothing if some cycle enters all of its loops anew.
std::optional<Term> dearestPath(const Procedure& procedure, const std::vector<Term>& edgeCosts,
                                const std::function<Term(LoopId)>& executionsOf);

/// How often one run passes an edge, at most.
struct Passages {
  Term count;
  /// The loops whose cycles hold the edge, outermost first.
  std::vector<LoopId> loops;
};

/// For each edge; the count is right only for those that cost. Nothing where `dearestPath` has nothing.
std::optional<std::vector<Passages>> passagesOf(const Procedure& procedure,
                                                const std::vector<Term>& edgeCosts,
                                                const std::function<Term(LoopId)>& executionsOf);

} // namespace tickbound::bounds
