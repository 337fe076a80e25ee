#pragma once

#include "bounds/results/report.h"
#include "stack/depths.h"

namespace tickbound::stack {

/// The chains of calls that explain the bounds.
class Chains {
public:
  Chains(const FrameGraph& graph, const Depths& depths);

  /// One whose frames add up to `bound`, if that is given and there is one. Otherwise the heaviest, where a
  /// stack that grows outweighs any other, and each cycle is passed once.
  [[nodiscard]] std::vector<results::Frame> from(NodeId root, const std::optional<Rational>& bound) const;

private:
  /// A node, and its bytes in the chain.
  using Step = std::pair<NodeId, std::int64_t>;

  void link(const std::vector<NodeId>& members);
  bool addChainOf(NodeId id, std::int64_t bytes, std::set<Step>& tried, std::vector<Step>& into) const;

  const FrameGraph& graph_;
  const Depths& depths_;
  std::vector<std::optional<FrameNode::Call>> next_;
  std::vector<bool> isRecursive_;
};

} // namespace tickbound::stack
