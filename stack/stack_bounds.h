#pragma once

#include "bounds/stated_values.h"
#include "stack/chains.h"
#include "stack/linked_graph.h"

namespace tickbound::stack {

/// Joins the longest paths of the call graph, which always exist, with what the analysis of the source finds:
/// depths of recursion, dynamic sizes, and paths that no run takes.
class StackBounds {
public:
  /// The most activations at one time of a procedure's cycle, from a call of that procedure, if that is
  /// proved.
  using ProvedDepths = std::function<std::optional<Rational>(ProcedureId)>;

  /// With a linked program, this adds the frames to the instrumented `program`.
  StackBounds(Program& program, const SourceFacts& source, const RoutineIndex* routines,
              const Statements& statements, bounds::StatedValues& values);
  StackBounds(const StackBounds&) = delete;
  StackBounds& operator=(const StackBounds&) = delete;

  /// Whether the analysis of the source can add to what the graph says of a procedure's stack.
  [[nodiscard]] bool needsSource(ProcedureId id) const;
  /// Whether the costs in the source make up all of it.
  [[nodiscard]] bool isAllInSource(ProcedureId id) const { return !isLinked_ && uncounted_.of(id).isZero(); }
  /// Puts the result into what was found for a procedure. Its open bound's unknowns start at the symbol
  /// `first`.
  void settle(ProcedureId id, Symbol first, bounds::FunctionBounds& found,
              std::optional<bounds::OpenBound>& open, const ProvedDepths& proved) const;
  /// The same from the graph alone, for any node.
  void settleNode(NodeId id, Symbol first, bounds::FunctionBounds& found,
                  std::optional<bounds::OpenBound>& open, const ProvedDepths& proved = {}) const;
  [[nodiscard]] std::vector<results::Frame> chainOf(NodeId id, const bounds::Bound& worstCase) const;

  /// Only `frames` is set without a linked program.
  [[nodiscard]] const LinkedGraph& graph() const { return graph_; }
  [[nodiscard]] std::vector<RecursionDepth> unusedLimits() const;

private:
  [[nodiscard]] Term termFor(const bounds::Unknown& unknown, bounds::StatedValues& values);
  [[nodiscard]] Term termFor(const bounds::Unknown& unknown);
  [[nodiscard]] Depths depthsWith(Depths::Frames frames, bounds::StatedValues& values, bool namesCallees);
  [[nodiscard]] bounds::OpenBound openBoundOf(const Term& depth, Symbol first) const;
  /// Puts in the activations of the cycles below the root, where those are proved.
  [[nodiscard]] Term withProved(const Term& depth, NodeId root, const ProvedDepths& proved) const;
  [[nodiscard]] bool lacksOnlyFrames(const Term& depth) const;
  void addRemarks(NodeId root, bounds::FunctionBounds& found,
                  const std::optional<bounds::OpenBound>& open) const;

  const Statements& statements_;
  bool isLinked_;
  std::size_t procedureCount_;
  LinkedGraph graph_;
  Successors successors_;
  /// The symbols of the depths are indices of this.
  std::vector<bounds::Unknown> unknowns_;
  std::map<bounds::Unknown, Symbol> symbols_;
  SymbolSet missingFrames_;
  std::map<bounds::Unknown, Remark> statedGaps_;
  Depths depths_;
  /// What the analysis of the source counts as 0.
  Depths uncounted_;
  Chains chains_;
  /// The same two with few unknowns, if any depth has too many.
  std::optional<Depths> briefDepths_, briefUncounted_;
};

} // namespace tickbound::stack
