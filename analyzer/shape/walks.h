#pragma once

#include "analyzer/shape/members.h"

namespace tickbound::shape {

/// The links that a function follows. This only chooses what is measured, and proves nothing.
struct Walks {
  /// Those that it follows again and again, in a loop or by recursion.
  std::vector<Structure> structures;
  /// Those that lead to its result, and to a pointer that it stores outside the nodes.
  std::set<Structure> toResult, toHolder;
};

/// For the members of one SCC of the call graph, which get the same answer. `ofCallee` knows the others.
Walks findWalks(const std::vector<Body>& component, bool isRecursive,
                const std::function<const Walks&(pointsto::InstanceId)>& ofCallee);

} // namespace tickbound::shape
