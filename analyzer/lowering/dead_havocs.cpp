#include "analyzer/lowering/dead_havocs.h"
#include "analyzer/ir/liveness.h"

#include <ranges>

namespace tickbound::lowering {
namespace {

bool isPlainHavoc(const Action& action) {
  const auto* havoc = std::get_if<action::Havoc>(&action);
  return havoc != nullptr && havoc->suchThat.isTrue();
}

/// For each variable that is havocked, the nodes at which it is read.
std::map<VariableId, std::vector<NodeId>> readsOfHavocked(const Procedure& procedure,
                                                          const GlobalUses& uses) {
  std::map<VariableId, std::vector<NodeId>> reads;
  for (const Edge& edge : procedure.edges)
    if (isPlainHavoc(edge.action)) reads.try_emplace(std::get<action::Havoc>(edge.action).target);
  for (const VariableId variable : uses.watched) reads.erase(variable);
  const auto note = [&](const auto& variables, NodeId node) {
    for (const VariableId variable : variables)
      if (const auto found = reads.find(variable); found != reads.end()) found->second.push_back(node);
  };
  note(procedure.results, Procedure::exit);
  note(uses.byCallers, Procedure::exit);
  for (const Edge& edge : procedure.edges) {
    note(readBy(edge.action), edge.from);
    if (const auto* call = std::get_if<action::Call>(&edge.action))
      note(uses.byCallee.at(call->callee), edge.from);
    if (const auto* enter = std::get_if<action::EnterLoop>(&edge.action))
      note(procedure.loops[enter->loop].annotatedLimit.value_or(0).symbols(), edge.from);
  }
  return reads;
}

} // namespace

// Liveness as bit vectors, for 64 variables at a time.
void dropDeadHavocs(Procedure& procedure, const GlobalUses& uses) {
  using Bits = std::uint64_t;
  constexpr std::size_t width = 64;
  const std::map<VariableId, std::vector<NodeId>> reads = readsOfHavocked(procedure, uses);
  Successors entering(procedure.nodeCount);
  std::map<VariableId, std::vector<NodeId>> writes;
  for (NodeId index = 0; index < procedure.edges.size(); ++index) {
    entering[procedure.edges[index].to].push_back(index);
    for (const VariableId variable : writtenBy(procedure.edges[index].action))
      writes[variable].push_back(index);
  }
  for (auto next = reads.begin(); next != reads.end();) {
    const auto first = next;
    std::vector<Bits> live(procedure.nodeCount);
    std::vector<Bits> killed(procedure.edges.size());
    std::set<NodeId> pending;
    for (std::size_t bit = 0; bit < width && next != reads.end(); ++bit, ++next) {
      for (const NodeId node : next->second) live[*pending.insert(node).first] |= Bits{1} << bit;
      for (const NodeId index : writes[next->first]) killed[index] |= Bits{1} << bit;
    }
    // Nodes are numbered roughly in the order of the code.
    while (!pending.empty()) {
      const NodeId node = pending.extract(std::prev(pending.end())).value();
      for (const NodeId index : entering[node]) {
        const NodeId from = procedure.edges[index].from;
        if ((live[node] & ~killed[index] & ~live[from]) == 0) continue;
        live[from] |= live[node] & ~killed[index];
        pending.insert(from);
      }
    }
    for (const VariableId variable : std::ranges::subrange(first, next) | std::views::keys)
      for (const NodeId index : writes[variable])
        if (Edge& edge = procedure.edges[index];
            (live[edge.to] & killed[index]) == 0 && isPlainHavoc(edge.action))
          edge.action = action::Skip{};
  }
}

} // namespace tickbound::lowering
