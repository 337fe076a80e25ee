#include "analyzer/ir/liveness.h"
#include "analyzer/ir/flow_graph.h"

#include <algorithm>

namespace tickbound::inline ir {
namespace {

/// Visits each local at each node where it is live, the highest first.
void forEachLive(const Program& program, const Procedure& procedure, const auto& visit) {
  const EdgeLists entering = edgesEntering(procedure);
  std::vector<std::pair<VariableId, NodeId>> pending;
  for (const Edge& edge : procedure.edges)
    for (const VariableId variable : readBy(edge.action))
      if (!program.variables[variable].isGlobal) pending.emplace_back(variable, edge.from);
  for (const VariableId result : procedure.results) pending.emplace_back(result, Procedure::exit);

  // One variable is done before the next begins, so a node need only remember the last.
  std::ranges::sort(pending);
  std::vector<std::optional<VariableId>> last(procedure.nodeCount);
  while (!pending.empty()) {
    const auto [variable, node] = pending.back();
    pending.pop_back();
    if (std::exchange(last[node], variable) == variable) continue;
    visit(node, variable);
    for (const std::size_t index : entering[node])
      if (const Edge& edge = procedure.edges[index]; !writes(edge.action, variable))
        pending.emplace_back(variable, edge.from);
  }
}

} // namespace

SymbolSet readBy(const Action& action) {
  SymbolSet read;
  std::visit(Overloaded{[&](const action::Assume& assume) { assume.condition.collectSymbols(read); },
                        [&](const action::Assign& assign) { assign.value.collectSymbols(read); },
                        [&](const action::Tick& tick) { tick.amount.collectSymbols(read); },
                        [&](const action::Havoc& havoc) {
                          havoc.suchThat.collectSymbols(read);
                          read.erase(havoc.target);
                        },
                        [&](const action::Call& call) {
                          for (const Term& argument : call.arguments) argument.collectSymbols(read);
                        },
                        [](const auto&) {}},
             action);
  return read;
}

SmallVector<VariableId, 2> writtenBy(const Action& action) {
  if (const auto* assign = std::get_if<action::Assign>(&action)) return {assign->target};
  if (const auto* havoc = std::get_if<action::Havoc>(&action)) return {havoc->target};
  SmallVector<VariableId, 2> written;
  if (const auto* call = std::get_if<action::Call>(&action))
    for (const auto& result : call->results)
      if (result) written.push_back(*result);
  return written;
}

std::optional<Term> valueBefore(const Program& program, const Term& term, const Action& action) {
  const auto isLost = [&](Symbol symbol) {
    return writes(action, symbol) ||
           (program.variables[symbol].isGlobal && std::holds_alternative<action::Call>(action));
  };
  if (!term.mentions(isLost)) return term;
  const auto* assign = std::get_if<action::Assign>(&action);
  if (assign == nullptr || assign->wraps || !assign->value.isAffine()) return std::nullopt;
  return term.substitute(assign->target, assign->value);
}

std::vector<SymbolSet> liveLocals(const Program& program, const Procedure& procedure) {
  std::vector<SymbolSet> live(procedure.nodeCount);
  forEachLive(program, procedure,
              [&](NodeId node, VariableId variable) { live[node].insert(live[node].begin(), variable); });
  return live;
}

SymbolSet localsLiveAt(const Program& program, const Procedure& procedure, const std::set<NodeId>& nodes) {
  SymbolSet live;
  forEachLive(program, procedure, [&](NodeId node, VariableId variable) {
    if (nodes.contains(node)) live.insert(variable);
  });
  return live;
}

std::vector<bool> whereLive(const Procedure& procedure, VariableId variable) {
  Successors predecessors(procedure.nodeCount);
  std::vector<NodeId> readers;
  for (const Edge& edge : procedure.edges) {
    if (!writes(edge.action, variable)) predecessors[edge.to].push_back(edge.from);
    if (readBy(edge.action).contains(variable)) readers.push_back(edge.from);
  }
  return reachedFrom(predecessors, std::move(readers));
}

} // namespace tickbound::inline ir
