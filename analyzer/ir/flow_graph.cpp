#include "analyzer/ir/flow_graph.h"

#include <algorithm>

namespace tickbound::inline ir {
namespace {

EdgeLists edgesBy(const Procedure& procedure, NodeId Edge::* end) {
  EdgeLists edges(procedure.nodeCount);
  for (std::uint32_t index = 0; const Edge& edge : procedure.edges) edges[edge.*end].push_back(index++);
  return edges;
}

} // namespace

Successors successorsOf(const Procedure& procedure) {
  Successors successors(procedure.nodeCount);
  for (const Edge& edge : procedure.edges) successors[edge.from].push_back(edge.to);
  return successors;
}

EdgeLists edgesLeaving(const Procedure& procedure) { return edgesBy(procedure, &Edge::from); }
EdgeLists edgesEntering(const Procedure& procedure) { return edgesBy(procedure, &Edge::to); }

Successors callGraphOf(const Program& program) {
  Successors callees;
  callees.reserve(program.procedures.size());
  for (const Procedure& procedure : program.procedures) {
    FlatSet<ProcedureId> called;
    for (const Edge& edge : procedure.edges)
      if (const auto* call = std::get_if<action::Call>(&edge.action)) called.insert(call->callee);
    callees.emplace_back(called.begin(), called.end());
  }
  return callees;
}

std::vector<Remark> assumptionsFrom(const Program& program, const Successors& calls, ProcedureId root) {
  const auto precedes = [](const Remark* a, const Remark* b) { return *a < *b; };
  std::set<const Remark*, decltype(precedes)> all;
  const std::vector<bool> isReached = reachedFrom(calls, {root});
  for (ProcedureId id = 0; id < isReached.size(); ++id)
    if (isReached[id])
      for (const Remark& assumption : program.procedures[id].assumptions) all.insert(&assumption);
  // This one is about the metric, so one place is example enough, and the root's own is the best.
  const auto isAboutMetric = [](const Remark& assumption) { return assumption.kind == "library-work"; };
  const std::vector<Remark>& own = program.procedures[root].assumptions;
  const auto nearest = std::ranges::find_if(own, isAboutMetric);
  const Remark* example = nearest != own.end() ? &*nearest : nullptr;
  std::vector<Remark> found;
  found.reserve(all.size());
  for (const Remark* assumption : all) {
    if (example == nullptr && isAboutMetric(*assumption)) example = assumption;
    if (!isAboutMetric(*assumption) || *assumption == *example) found.push_back(*assumption);
  }
  return found;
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
