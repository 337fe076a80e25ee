#pragma once

#include "analyzer/support/flat_containers.h"

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

namespace tickbound::inline support {

using NodeId = std::uint32_t;
using Successors = std::vector<SmallVector<NodeId, 2>>;

/// The strongly connected components among the nodes that `roots` reach, each before all that reach it.
std::vector<std::vector<NodeId>> componentsOf(const Successors& successors, const std::vector<NodeId>& roots);

/// Of all nodes.
std::vector<std::vector<NodeId>> componentsOf(const Successors& successors);

/// Nodes of a component without which no component is left of it that `isTooLarge`: part of a feedback vertex
/// set, chosen greedily by the number of ways through each. They depend on the component alone. Only nodes
/// below `eligible` are chosen.
std::vector<NodeId> hubsOf(const Successors& successors, std::vector<NodeId> component,
                           const std::function<bool(const std::vector<NodeId>&)>& isTooLarge,
                           NodeId eligible = UINT32_MAX);

/// For each node, whether a way leads to it from one of `roots`.
std::vector<bool> reachedFrom(const Successors& successors, std::vector<NodeId> roots);

/// The nest of cycles of a graph (Bourdoncle's weak topological order), over the nodes that node 0 reaches.
/// It needs no reducible graph.
class LoopNest {
public:
  explicit LoopNest(const Successors& successors);

  /// Every edge goes forward in this order, or to the head of a cycle that it is in.
  [[nodiscard]] const std::vector<NodeId>& headsFirst() const { return headsFirst_; }
  /// The same with each head after its body.
  [[nodiscard]] const std::vector<NodeId>& headsLast() const { return headsLast_; }
  [[nodiscard]] bool isHead(NodeId node) const { return members_.contains(node); }
  [[nodiscard]] bool isReachable(NodeId node) const { return discovery_[node] != 0; }
  /// For each head, the nodes of its cycles, nested ones included.
  [[nodiscard]] const std::map<NodeId, std::vector<NodeId>>& members() const { return members_; }

private:
  void order(const Successors& successors, std::vector<NodeId> nodes);

  std::vector<unsigned> discovery_;
  /// Where each node stands among those that `order` has in hand. The entries of other nodes are stale.
  std::vector<NodeId> positions_;
  std::vector<NodeId> headsFirst_;
  std::vector<NodeId> headsLast_;
  std::map<NodeId, std::vector<NodeId>> members_;
};

} // namespace tickbound::inline support
