#include "analyzer/program/liveness.h"

#include <algorithm>

namespace tickbound {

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

std::vector<VariableId> writtenBy(const Action& action) {
  if (const auto* assign = std::get_if<action::Assign>(&action)) return {assign->target};
  if (const auto* havoc = std::get_if<action::Havoc>(&action)) return {havoc->target};
  std::vector<VariableId> written;
  if (const auto* call = std::get_if<action::Call>(&action))
    for (const auto& result : call->results)
      if (result) written.push_back(*result);
  return written;
}

std::vector<SymbolSet> liveLocals(const Program& program, const Procedure& procedure) {
  std::vector<std::vector<const Edge*>> entering(procedure.nodeCount);
  std::vector<std::pair<NodeId, VariableId>> pending;
  for (const Edge& edge : procedure.edges) {
    entering[edge.to].push_back(&edge);
    for (const VariableId variable : readBy(edge.action))
      if (!program.variables[variable].isGlobal) pending.emplace_back(edge.from, variable);
  }
  for (const VariableId result : procedure.results) pending.emplace_back(Procedure::exit, result);

  std::vector<SymbolSet> live(procedure.nodeCount);
  while (!pending.empty()) {
    const auto [node, variable] = pending.back();
    pending.pop_back();
    if (!live[node].insert(variable).second) continue;
    for (const Edge* edge : entering[node])
      if (std::ranges::count(writtenBy(edge->action), variable) == 0)
        pending.emplace_back(edge->from, variable);
  }
  return live;
}

} // namespace tickbound
