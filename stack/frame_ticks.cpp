#include "stack/frame_ticks.h"

#include <algorithm>

namespace tickbound::stack {
namespace {

/// Puts a new edge before all others.
void prepend(Procedure& procedure, Action action) {
  const NodeId next = procedure.addNode();
  for (Edge& edge : procedure.edges)
    if (edge.from == Procedure::entry) edge.from = next;
  procedure.edges.push_back({Procedure::entry, next, std::move(action), procedure.place.line});
}

void append(Procedure& procedure, Action action) {
  const NodeId last = procedure.addNode();
  for (Edge& edge : procedure.edges)
    if (edge.to == Procedure::exit) edge.to = last;
  procedure.edges.push_back({last, Procedure::exit, std::move(action), procedure.place.line});
}

struct Need {
  /// During the calls that grow, and at most otherwise.
  Rational held, peak;
  bool isExplained = true;
};

Need needOf(NodeId id, const LinkedGraph& graph, const Depths& depths) {
  const FrameNode& node = graph.frames.nodes[id];
  if (!depths.grows(id)) return {0, depths.of(id).constant()};
  Need need{0, node.bytes, !graph.unexplained.contains(id)};
  for (const auto [depth, callee] : node.calls) {
    if (!depths.grows(callee)) {
      need.peak = std::max(need.peak, depths.of(callee).constant() + depth);
      continue;
    }
    need.held = std::max<Rational>(need.held, depth);
    need.isExplained &= !graph.hiddenCalls.contains({id, callee});
  }
  // What is allocated at run time lies between the frame and any callee.
  if (node.gap) need.held = need.peak;
  return need;
}

} // namespace

void addFrameTicks(Program& program, const LinkedGraph& graph, const Depths& depths) {
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const std::vector<NodeId>& nodes = graph.ownNodes[id];
    const bool grows = std::ranges::any_of(nodes, [&](NodeId node) { return depths.grows(node); });
    // The graph has a gap for unknown code. Only `setjmp` may repeat an `alloca`.
    for (Edge& edge : program.procedures[id].edges)
      if (const auto* unknown = std::get_if<action::UnknownCost>(&edge.action);
          unknown != nullptr &&
          (unknown->obstacle->kind != "longjmp" || !(grows || program.procedures[id].growsFrame)))
        edge.action = action::Skip{};
    if (!grows) continue;
    // An activation runs one clone of the function, and maybe each part on top of that.
    std::map<std::string, Need> pieces;
    bool isExplained = true;
    for (const NodeId node : nodes) {
      const Need need = needOf(node, graph, depths);
      Need& piece = pieces[graph.frames.nodes[node].isPart ? graph.frames.nodes[node].name : ""];
      piece = {std::max(piece.held, need.held), std::max(piece.peak, need.peak)};
      isExplained &= need.isExplained;
    }
    Rational held;
    Rational above;
    for (const auto& [name, piece] : pieces) {
      held += piece.held;
      above = std::max(above, piece.peak - piece.held);
    }
    Procedure& procedure = program.procedures[id];
    prepend(procedure, action::Tick{-above, "stack"});
    prepend(procedure, action::Tick{held + above, "stack"});
    append(procedure, action::Tick{-held, "stack"});
    if (!isExplained)
      prepend(procedure, action::UnknownCost{Remark{procedure.place,
                                                    "machine-code",
                                                    "the stack of `" + procedure.name +
                                                        "` grows in a way that its source does not show",
                                                    {},
                                                    {}}});
  }
}

} // namespace tickbound::stack
