#pragma once

#include "analyzer/summary/procedures/call_tree.h"

// Recursion with several calls: bounds on one node's own cost, summed over the tree.
namespace tickbound::summary {

/// Over the state in which a hub starts.
struct TreeCosts {
  struct Limit {
    Formula region;
    Term value;
  };

  /// For all prefixes of runs.
  std::vector<Limit> upper;
  /// For the runs that return.
  std::vector<Limit> lower;
};

TreeCosts costsOfTree(Solver& solver, CallTree& tree, bool mayRelease);

} // namespace tickbound::summary
