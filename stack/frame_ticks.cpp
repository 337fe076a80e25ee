#include "stack/frame_ticks.h"

#include "analyzer/ir/flow_graph.h"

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

/// Puts `before` and `after` round an edge.
void surround(Procedure& procedure, std::size_t index, const std::vector<Rational>& before,
              const Rational& after) {
  const unsigned line = procedure.edges[index].line;
  for (const Rational& bytes : before) {
    const NodeId next = procedure.addNode();
    const NodeId from = std::exchange(procedure.edges[index].from, next);
    procedure.edges.push_back({from, next, action::Tick{bytes, "stack"}, line});
  }
  if (after.isZero()) return;
  const NodeId last = procedure.addNode();
  const NodeId to = std::exchange(procedure.edges[index].to, last);
  procedure.edges.push_back({last, to, action::Tick{after, "stack"}, line});
}

/// Takes the frame only where an activation makes a call, or may not return: at a halt, and on entering a
/// cycle.
void takeFrameLate(Procedure& procedure, const Rational& held, const Rational& peak) {
  std::vector<std::size_t> cycleOf(procedure.nodeCount);
  for (std::size_t count = 0; const std::vector<NodeId>& members : componentsOf(successorsOf(procedure))) {
    ++count;
    for (const NodeId node : members) cycleOf[node] = members.size() > 1 ? count : 0;
  }
  for (std::size_t index = 0, count = procedure.edges.size(); index < count; ++index) {
    const Edge& edge = procedure.edges[index];
    if (std::holds_alternative<action::Call>(edge.action))
      surround(procedure, index, {peak, held - peak}, -held);
    else if (std::holds_alternative<action::CallMade>(edge.action) ||
             std::holds_alternative<action::Halt>(edge.action) || edge.from == edge.to ||
             (cycleOf[edge.to] != 0 && cycleOf[edge.to] != cycleOf[edge.from]))
      surround(procedure, index, {peak, -peak}, 0);
  }
}

/// What the procedure takes if it returns without a call, where that is less than its frame in all its code.
std::optional<Rational> earlyExitOf(const Procedure& procedure, const std::vector<NodeId>& nodes,
                                    const LinkedGraph& graph) {
  // Other costs would have to lie on top of the frame.
  if (std::ranges::any_of(procedure.edges, [](const Edge& edge) {
        return std::holds_alternative<action::Tick>(edge.action) ||
               std::holds_alternative<action::UnknownCost>(edge.action);
      }))
    return std::nullopt;
  Rational most;
  for (const NodeId node : nodes) {
    const auto known = graph.earlyExits.find(node);
    if (known == graph.earlyExits.end()) return std::nullopt;
    most = std::max<Rational>(most, known->second);
  }
  return most;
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
    const std::optional<Rational> early =
        grows ? earlyExitOf(program.procedures[id], nodes, graph) : std::nullopt;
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
    if (early) {
      takeFrameLate(procedure, held, held + above);
      prepend(procedure, action::Tick{-*early, "stack"});
      prepend(procedure, action::Tick{*early, "stack"});
    } else {
      prepend(procedure, action::Tick{-above, "stack"});
      prepend(procedure, action::Tick{held + above, "stack"});
      append(procedure, action::Tick{-held, "stack"});
    }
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
