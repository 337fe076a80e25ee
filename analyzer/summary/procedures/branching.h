#pragma once

#include "analyzer/summary/procedures/tree_costs.h"

namespace tickbound::summary {

/// Adds bounds on the cost to the summaries of a recursion, where widening has lost them.
class BranchingRecursion {
public:
  /// Sharpens `returning`, which solves the evaluation's equations, and leaves a solution as their variables.
  BranchingRecursion(Solver& solver, Evaluation& evaluate, std::vector<Transition>& returning,
                     bool mayRelease);

  /// Sharpens the members' prefixes. `own` are those that end outside the calls of members, and `steps[i][j]`
  /// leads from the entry of member i to that of member j.
  void limitPrefixes(std::vector<Transition>& prefixes, const std::vector<Transition>& own,
                     const std::vector<std::vector<Transition>>& steps) const;

private:
  CallTree tree_;
  TreeCosts costs_;
};

} // namespace tickbound::summary
