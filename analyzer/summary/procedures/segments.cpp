#include "analyzer/summary/procedures/segments.h"

namespace tickbound::summary {

Segments::Segments(const AnnotatedGraph& flow, const SummaryLookup& summaryOf)
    : graph_(expressions_, flow.procedure.nodeCount, 0), algebra_{flow, summaryOf},
      evaluate_(expressions_, algebra_) {
  for (const NodeId node : flow.nest.headsFirst())
    for (const std::size_t index : flow.leaving[node])
      graph_.addEdge(node, flow.procedure.edges[index].to,
                     expressions_.leaf(static_cast<paths::Label>(index)));
  for (const NodeId node : flow.nest.headsFirst())
    if (node != Procedure::entry && !flow.nest.isHead(node)) graph_.eliminate(node);
}

std::vector<std::pair<NodeId, const Transition*>> Segments::into(NodeId node) {
  if (node == Procedure::entry) return {{node, &identity_}};
  std::vector<std::pair<NodeId, const Transition*>> stretches;
  for (const auto& [start, paths] : graph_.pathsInto(node)) stretches.emplace_back(start, &evaluate_(paths));
  return stretches;
}

Transition Segments::Algebra::leaf(paths::Label edge) const {
  const Action& action = flow.procedure.edges[edge].action;
  const auto* call = std::get_if<action::Call>(&action);
  if (call == nullptr) return flow.effectAt(edge, Meter::Nothing);
  return flow.argumentsAt(edge)
      .then(flow.calleeAt(edge, summaryOf).unmetered)
      .then(takingResults(flow.program, *call));
}

Transition Segments::Algebra::choice(const Value& left, const Value& right, paths::Label node) const {
  const auto isLive = [&](Symbol symbol) { return flow.isLive(symbol, node); };
  return either(left.keepingWrites(isLive), right.keepingWrites(isLive));
}

} // namespace tickbound::summary
