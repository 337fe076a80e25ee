#pragma once

#include "analyzer/ir/flow_graph.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/summary/procedures/summary.h"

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
  /// Of an edge that is no call, in the runs that keep what is expected.
  [[nodiscard]] Transition effectAt(std::size_t edge, Meter meter) const;
  /// Of a call, up to the start of its callee.
  [[nodiscard]] Transition argumentsAt(std::size_t edge) const;
  [[nodiscard]] const Summary& calleeAt(std::size_t edge, const SummaryLookup& summaryOf) const;

  const Program& program;
  const Procedure& procedure;
  LoopNest nest;
  EdgeLists leaving;
  std::vector<SymbolSet> live;
  /// For each edge.
  std::vector<EdgeRisks> risks;
  /// For each head.
  std::map<NodeId, Cube> invariants;
  std::set<NodeId> unrolledHeads;
  /// By edge: conditions on the state before it, which the runs that are summarised keep.
  std::map<std::size_t, std::map<Expectation::Kind, Formula>> expected;
  /// By edge, where the callee's precondition is expected.
  std::map<std::size_t, const Summary*> ordinaryCallees;

private:
  [[nodiscard]] Transition assumingExpected(std::size_t edge, const Transition& effect) const;
};

} // namespace tickbound::summary
