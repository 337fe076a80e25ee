#include "analyzer/ir/flow_graph.h"

#include <algorithm>

namespace tickbound::inline ir {
Successors successorsOf(const Procedure& procedure) {
  Successors successors(procedure.nodeCount);
  for (const Edge& edge : procedure.edges) successors[edge.from].push_back(edge.to);
  return successors;
}

std::vector<std::vector<std::size_t>> edgesLeaving(const Procedure& procedure) {
  std::vector<std::vector<std::size_t>> leaving(procedure.nodeCount);
  for (std::size_t index = 0; index < procedure.edges.size(); ++index)
    leaving[procedure.edges[index].from].push_back(index);
  return leaving;
}

Successors callGraphOf(const Program& program) {
  Successors callees;
  for (const Procedure& procedure : program.procedures) {
    std::set<ProcedureId> called;
    for (const Edge& edge : procedure.edges)
      if (const auto* call = std::get_if<action::Call>(&edge.action)) called.insert(call->callee);
    callees.emplace_back(called.begin(), called.end());
  }
  return callees;
}

std::vector<Remark> assumptionsFrom(const Program& program, const Successors& calls, ProcedureId root) {
  std::set<Remark> all;
  for (const auto& members : componentsOf(calls, {root}))
    for (const ProcedureId member : members)
      all.insert(program.procedures[member].assumptions.begin(),
                 program.procedures[member].assumptions.end());
  // This one is about the metric, so one place is example enough, and the root's own is the best.
  const auto isAboutMetric = [](const Remark& assumption) { return assumption.kind == "library-work"; };
  const std::vector<Remark>& own = program.procedures[root].assumptions;
  if (const auto first = std::ranges::find_if(all, isAboutMetric); first != all.end()) {
    const auto nearest = std::ranges::find_if(own, isAboutMetric);
    const Remark example = nearest != own.end() ? *nearest : *first;
    std::erase_if(all, isAboutMetric);
    all.insert(example);
  }
  return {all.begin(), all.end()};
}

bool leavesProgram(const Program& program, const Successors& calls, ProcedureId root) {
  const auto callsUnknown = [](const Edge& edge) {
    return std::holds_alternative<action::UnknownCost>(edge.action);
  };
  const auto callsOutside = [](const Remark& assumption) {
    return assumption.kind == "external-function" || assumption.kind == "weak-symbol";
  };
  for (const auto& members : componentsOf(calls, {root}))
    for (const ProcedureId member : members)
      if (std::ranges::any_of(program.procedures[member].edges, callsUnknown) ||
          std::ranges::any_of(program.procedures[member].assumptions, callsOutside))
        return true;
  return false;
}

} // namespace tickbound::inline ir
