#include "analyzer/summary/procedures/annotated_graph.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>

namespace tickbound::summary {

AnnotatedGraph::AnnotatedGraph(const Program& program, const Procedure& procedure)
    : program(program), procedure(procedure), nest(successorsOf(procedure)), leaving(edgesLeaving(procedure)),
      live(liveLocals(program, procedure)), risks(procedure.edges.size()) {
  for (std::size_t index = 0; index < risks.size(); ++index) {
    const Action& action = procedure.edges[index].action;
    const auto* tick = std::get_if<action::Tick>(&action);
    const auto* unknown = std::get_if<action::UnknownCost>(&action);
    const auto* assign = std::get_if<action::Assign>(&action);
    const int periods = assign != nullptr && assign->wraps && program.variables[assign->target].range ? 2 : 0;
    risks[index] = {periods, periods,
                    nest.isReachable(procedure.edges[index].from) &&
                        ((tick != nullptr && !tick->amount.isNonNegative()) ||
                         (unknown != nullptr && unknown->mayRelease))};
  }
}

bool AnnotatedGraph::isLive(Symbol symbol, NodeId node) const {
  if (!symbols::isVariable(symbol)) return !symbols::isTransfer(symbol);
  return program.variables[symbol].isGlobal || live[node].contains(symbol);
}

bool AnnotatedGraph::outlives(Symbol symbol, NodeId head) const {
  const std::vector<NodeId>& members = nest.members().at(head);
  for (const NodeId node : members)
    for (const std::size_t index : leaving[node]) {
      const Edge& edge = procedure.edges[index];
      const bool staysPlain =
          edge.to == head || (std::ranges::count(members, edge.to) > 0 && !nest.isHead(edge.to));
      if (std::holds_alternative<action::Call>(edge.action) || (!staysPlain && isLive(symbol, edge.to)))
        return true;
    }
  return false;
}

Cube AnnotatedGraph::conditionsAmong(const std::vector<NodeId>& nodes) const {
  Cube conditions;
  std::set<Constraint> seen;
  for (const NodeId node : nodes)
    for (const std::size_t index : leaving[node])
      if (const auto* assume = std::get_if<action::Assume>(&procedure.edges[index].action))
        assume->condition.forEachAtom([&](const Constraint& atom) {
          if (atom.term().isAffine() && seen.insert(atom).second) conditions.push_back(atom);
        });
  return conditions;
}

Transition AnnotatedGraph::assumingExpected(std::size_t edge, const Transition& effect) const {
  Formula conditions;
  if (const auto found = expected.find(edge); found != expected.end())
    for (const auto& [kind, condition] : found->second) conditions = conditions && tellingPart(condition);
  return effect.restricted(conditions);
}

Transition AnnotatedGraph::effectAt(std::size_t edge, Meter meter) const {
  EdgeRisks left = risks[edge];
  if (const auto found = expected.find(edge); found != expected.end()) {
    if (found->second.contains(Expectation::Kind::NoWrapAbove)) left.periodsAbove = 0;
    if (found->second.contains(Expectation::Kind::NoWrapBelow)) left.periodsBelow = 0;
  }
  return assumingExpected(edge, effectOf(program, procedure.edges[edge].action, left, meter));
}

Transition AnnotatedGraph::argumentsAt(std::size_t edge) const {
  return assumingExpected(edge, passingArguments(std::get<action::Call>(procedure.edges[edge].action)));
}

const Summary& AnnotatedGraph::calleeAt(std::size_t edge, const SummaryLookup& summaryOf) const {
  const auto ordinary = ordinaryCallees.find(edge);
  return ordinary != ordinaryCallees.end()
             ? *ordinary->second
             : summaryOf(std::get<action::Call>(procedure.edges[edge].action).callee);
}

} // namespace tickbound::summary
