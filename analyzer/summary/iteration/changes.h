#pragma once

#include "analyzer/summary/iteration/abstraction.h"

namespace tickbound::summary {

/// The cost, the variables and the interval terms whose changes are worth relating to each other.
std::vector<Term> potentialsOf(const LoopBody& body, const Abstraction& abstraction,
                               std::size_t mostIntervals);

/// The convex hull of the potentials' changes over the turns that meet `extra`, with each potential standing
/// for its own change.
std::optional<Cube> hullOfChanges(LoopBody& body, const std::vector<Term>& potentials,
                                  const Formula& extra = {});

} // namespace tickbound::summary
