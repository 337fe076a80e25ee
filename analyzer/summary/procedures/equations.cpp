#include "analyzer/summary/procedures/equations.h"

#include <algorithm>

namespace tickbound::summary {

using enum Step::Kind;

Equations::Equations(const std::deque<AnnotatedGraph>& flows, const std::vector<ProcedureId>& members,
                     bool solvesRecursion)
    : flows_(flows), variables_(solvesRecursion ? members : std::vector<ProcedureId>{}) {
  for (std::size_t member = 0; member < flows.size(); ++member) addGraph(member);
}

paths::PathExpression Equations::leaf(Step::Kind kind, std::size_t member, std::size_t where) {
  const auto [entry, isNew] = labels_.emplace(std::tuple{kind, member, where}, steps_.size());
  if (isNew) steps_.push_back({kind, member, where});
  return expressions_.leaf(entry->second);
}

// Besides the procedure's nodes, the graph has a stop at which prefixes end, a node for the calls of each
// member, and a source.
void Equations::addGraph(std::size_t member) {
  const AnnotatedGraph& flow = flows_[member];
  const NodeId stop = stopOf(member);
  const auto source = static_cast<NodeId>(stop + 1 + variables_.size());
  paths::PathGraph& graph = graphs_.emplace_back(expressions_, source + 1, sites_.size());
  for (NodeId node = 0; node <= source; ++node) sites_.push_back({&flow, node});

  graph.addEdge(source, Procedure::entry, leaf(TakeArguments, member));
  for (const NodeId node : flow.nest.headsFirst()) {
    if (flow.nest.isHead(node)) graph.addEdge(node, stop, leaf(StayInLoop, member, node));
    if (flow.leaving[node].empty() && node != Procedure::exit)
      graph.addEdge(node, stop, paths::PathExpressions::one);
    for (const std::size_t index : flow.leaving[node]) {
      const Edge& edge = flow.procedure.edges[index];
      const bool halts = std::holds_alternative<action::Halt>(edge.action);
      if (halts || flow.risks[index].mayRelease) graph.addEdge(node, stop, paths::PathExpressions::one);
      if (std::holds_alternative<action::UnknownCost>(edge.action))
        graph.addEdge(node, stop, leaf(Effect, member, index));
      if (std::holds_alternative<action::Call>(edge.action))
        addCall(graph, member, index);
      else if (!halts)
        graph.addEdge(node, edge.to, leaf(Effect, member, index));
    }
  }
  for (const NodeId node : flow.nest.headsLast()) graph.eliminate(node);
}

void Equations::addCall(paths::PathGraph& graph, std::size_t member, std::size_t edge) {
  const Edge& call = flows_[member].procedure.edges[edge];
  const auto callee = static_cast<NodeId>(
      std::ranges::find(variables_, std::get<action::Call>(call.action).callee) - variables_.begin());
  const bool isMember = callee < variables_.size();
  const paths::PathExpression arguments = leaf(PassArguments, member, edge);
  const paths::PathExpression run =
      isMember ? expressions_.variable(callee) : leaf(CalleeReturns, member, edge);
  graph.addEdge(
      call.from, call.to,
      expressions_.sequence(expressions_.sequence(arguments, run), leaf(TakeResults, member, edge)));
  if (isMember)
    graph.addEdge(call.from, stopOf(member) + 1 + callee, arguments);
  else
    graph.addEdge(call.from, stopOf(member),
                  expressions_.sequence(arguments, leaf(CalleeUnfinished, member, edge)));
}

paths::PathExpression Equations::pathsTo(std::size_t member, NodeId node) {
  return graphs_[member].pathsTo(node, static_cast<NodeId>(stopOf(member) + 1 + variables_.size()));
}

paths::PathExpression Equations::pathsThrough(std::size_t member, std::size_t edge) {
  const Edge& last = flows_[member].procedure.edges[edge];
  return expressions_.sequence(
      pathsTo(member, last.from),
      leaf(std::holds_alternative<action::Call>(last.action) ? PassArguments : Effect, member, edge));
}

paths::PathExpression Equations::returning(std::size_t member) {
  return expressions_.project(
      expressions_.sequence(pathsTo(member, Procedure::exit), leaf(PassResults, member)));
}

paths::PathExpression Equations::unfinished(std::size_t member) { return pathsTo(member, stopOf(member)); }

paths::PathExpression Equations::descent(std::size_t member, std::size_t callee) {
  return callee < variables_.size() ? pathsTo(member, static_cast<NodeId>(stopOf(member) + 1 + callee))
                                    : paths::PathExpressions::zero;
}

} // namespace tickbound::summary
