#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::inline ir {

/// Whether the edge is that loop's `EnterLoop`, `StartBody` or `Turn`.
template <class Marker>
bool marks(const Edge& edge, LoopId loop) {
  const auto* marker = std::get_if<Marker>(&edge.action);
  return marker != nullptr && marker->loop == loop;
}

// The next two keep the numbers of the nodes and edges that there are.

/// Makes `action` run right before the edge.
inline void prependTo(Procedure& procedure, std::size_t edge, Action action) {
  const NodeId middle = procedure.addNode();
  const NodeId start = std::exchange(procedure.edges[edge].from, middle);
  procedure.edges.push_back({start, middle, std::move(action), procedure.edges[edge].line});
}

/// Makes `action` run right after the edge.
inline void appendTo(Procedure& procedure, std::size_t edge, Action action) {
  const NodeId middle = procedure.addNode();
  const NodeId end = std::exchange(procedure.edges[edge].to, middle);
  procedure.edges.push_back({middle, end, std::move(action), procedure.edges[edge].line});
}

} // namespace tickbound::inline ir
