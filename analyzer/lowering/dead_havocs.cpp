#include "analyzer/lowering/dead_havocs.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"

#include <queue>
#include <ranges>

namespace tickbound::lowering {
namespace {

bool isPlainHavoc(const Action& action) {
  const auto* havoc = std::get_if<action::Havoc>(&action);
  return havoc != nullptr && havoc->suchThat.isTrue();
}

/// Where a variable is read and written.
struct Accesses {
  SmallVector<NodeId, 2> readingNodes, writingEdges;
};

/// For each variable that is havocked.
FlatMap<VariableId, Accesses> accessesOfHavocked(const Procedure& procedure, const GlobalUses& uses) {
  SymbolSet havocked;
  for (const Edge& edge : procedure.edges)
    if (isPlainHavoc(edge.action)) havocked.insert(std::get<action::Havoc>(edge.action).target);
  FlatMap<VariableId, Accesses> accesses;
  accesses.reserve(havocked.size());
  for (const VariableId variable : havocked)
    if (!uses.watched.contains(variable)) accesses.emplace_hint(accesses.end(), variable, Accesses());
  const auto note = [&](const auto& variables, NodeId node) {
    for (const VariableId variable : variables)
      if (const auto found = accesses.find(variable); found != accesses.end())
        found->second.readingNodes.push_back(node);
  };
  note(procedure.results, Procedure::exit);
  note(uses.byCallers, Procedure::exit);
  for (NodeId index = 0; const Edge& edge : procedure.edges) {
    note(readBy(edge.action), edge.from);
    if (const auto* call = std::get_if<action::Call>(&edge.action))
      note(uses.byCallee.at(call->callee), edge.from);
    if (const auto* enter = std::get_if<action::EnterLoop>(&edge.action))
      note(procedure.loops[enter->loop].annotatedLimit.value_or(0).symbols(), edge.from);
    for (const VariableId variable : writtenBy(edge.action))
      if (const auto found = accesses.find(variable); found != accesses.end())
        found->second.writingEdges.push_back(index);
    ++index;
  }
  return accesses;
}

} // namespace

// Liveness as bit vectors, for 64 variables at a time.
void dropDeadHavocs(Procedure& procedure, const GlobalUses& uses) {
  using Bits = std::uint64_t;
  constexpr std::size_t width = 64;
  const FlatMap<VariableId, Accesses> accesses = accessesOfHavocked(procedure, uses);
  const EdgeLists entering = edgesEntering(procedure);
  for (auto next = accesses.begin(); next != accesses.end();) {
    const auto first = next;
    std::vector<Bits> live(procedure.nodeCount);
    std::vector<Bits> killed(procedure.edges.size());
    // Nodes are numbered roughly in the order of the code, so the highest goes first.
    std::priority_queue<NodeId> pending;
    std::vector<bool> isPending(procedure.nodeCount);
    const auto add = [&](NodeId node, Bits bits) {
      if ((bits & ~live[node]) == 0) return;
      live[node] |= bits;
      if (!isPending[node]) pending.push(node);
      isPending[node] = true;
    };
    for (std::size_t bit = 0; bit < width && next != accesses.end(); ++bit, ++next) {
      for (const NodeId node : next->second.readingNodes) add(node, Bits{1} << bit);
      for (const NodeId index : next->second.writingEdges) killed[index] |= Bits{1} << bit;
    }
    while (!pending.empty()) {
      const NodeId node = pending.top();
      pending.pop();
      isPending[node] = false;
      for (const NodeId index : entering[node]) add(procedure.edges[index].from, live[node] & ~killed[index]);
    }
    for (const Accesses& one : std::ranges::subrange(first, next) | std::views::values)
      for (const NodeId index : one.writingEdges)
        if (Edge& edge = procedure.edges[index];
            (live[edge.to] & killed[index]) == 0 && isPlainHavoc(edge.action))
          edge.action = action::Skip{};
  }
}

} // namespace tickbound::lowering
