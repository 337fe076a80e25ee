#pragma once

#include "analyzer/ir/flow_graph.h"
#include "analyzer/summary/procedures/effects.h"

namespace tickbound::summary {

/// A procedure's flow graph with what the forward pass finds out about it.
struct AnnotatedGraph {
  AnnotatedGraph(const Program& program, const Procedure& procedure);

  /// Whether the value of a state symbol at the node may yet be read.
  [[nodiscard]] bool isLive(Symbol symbol, NodeId node) const;
  /// Whether that value at a head may be read after its loop, or by a loop or a call within.
  [[nodiscard]] bool outlives(Symbol symbol, NodeId head) const;
  /// The affine atoms of the conditions on the edges that leave the nodes.
  [[nodiscard]] Cube conditionsAmong(const std::vector<NodeId>& nodes) const;

  const Program& program;
  const Procedure& procedure;
  LoopNest nest;
  std::vector<std::vector<std::size_t>> leaving;
  std::vector<SymbolSet> live;
  /// For each edge.
  std::vector<EdgeRisks> risks;
  /// For each head.
  std::map<NodeId, Cube> invariants;
};

} // namespace tickbound::summary
