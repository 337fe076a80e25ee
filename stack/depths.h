#pragma once

#include "stack/frame_graph.h"

namespace tickbound::stack {

/// The longest paths of a frame graph, as polynomials over unknowns.
class Depths {
public:
  /// The bytes of a node's gap, or the activations of a cycle, given the name for them.
  using GapBytes = std::function<Term(const Gap&)>;
  using Activations = std::function<Term(const bounds::Unknown&)>;
  /// The bytes of one call, given the name for them.
  using CalleeBytes = Activations;
  enum class Frames : std::uint8_t { Counted, LeftOut };

  /// With `calleeBytes`, callees go by name where a depth would otherwise have too many unknowns.
  Depths(const FrameGraph& graph, const std::vector<RecursionDepth>& limits, Frames frames, GapBytes gapBytes,
         Activations activations, CalleeBytes calleeBytes);

  [[nodiscard]] bool hasTooManyUnknowns(NodeId id) const;

  [[nodiscard]] const Term& of(NodeId id) const { return depths_[id]; }
  /// The entry of the configuration that limits the node's recursion, if one was used.
  [[nodiscard]] const RecursionDepth* limitOn(NodeId id) const { return limitsUsed_[id]; }
  /// Whether a run from it may enter a cycle that takes stack and has no such limit, or a dynamic frame.
  [[nodiscard]] bool grows(NodeId id) const { return grows_[id]; }
  /// The cycle's unknown, for the members of such a cycle.
  [[nodiscard]] const std::optional<bounds::Unknown>& cycleOf(NodeId id) const { return cycles_[id]; }

private:
  using Component = std::vector<NodeId>;

  [[nodiscard]] Term heldBy(NodeId id, std::int64_t bytes) const;
  /// Returns whether there was one more that it helps to name.
  bool nameCallee(const Component& members, std::map<NodeId, Term>& named) const;
  void solve(const Component& members, const std::map<NodeId, Term>& named);
  bool solveByLimits(const Component& members, const std::map<NodeId, Term>& exits);
  void solveByActivations(const Component& members, const Term& exit);

  const FrameGraph& graph_;
  const std::vector<RecursionDepth>& limits_;
  Frames frames_;
  GapBytes gapBytes_;
  Activations activations_;
  CalleeBytes calleeBytes_;
  std::vector<Term> depths_;
  std::vector<const RecursionDepth*> limitsUsed_;
  std::vector<bool> grows_;
  std::vector<std::optional<bounds::Unknown>> cycles_;
};

} // namespace tickbound::stack
