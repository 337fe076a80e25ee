#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/transitions/transition.h"

namespace tickbound::summary {

/// An affine term that falls from each node of a call tree to its children.
struct Ranking {
  /// Not negative at any node that has a child.
  Term term;
  /// All this holds only below a root that meets this condition, as then all its descendants do.
  Formula region;
};

/// Prefers one that holds for all inputs. `toChild` leads from a node's start to that of a child.
std::optional<Ranking> findRanking(Solver& solver, const Transition& toChild);

} // namespace tickbound::summary
