#include "bounds/turn_costs.h"

#include "analyzer/ir/edges.h"
#include "analyzer/ir/flow_graph.h"
#include "bounds/path_costs.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// The ways from one `Turn` of a loop to the next, as a procedure of their own.
struct Turns {
  Procedure ways;
  /// For each of its edges, the original; none for those from its entry.
  std::vector<std::optional<std::size_t>> origins;
  /// By node of the original.
  std::vector<bool> isInside;
};

Turns turnsOf(const Procedure& procedure, LoopId loop) {
  Successors forward(procedure.nodeCount);
  Successors backward(procedure.nodeCount);
  std::vector<NodeId> starts;
  std::vector<NodeId> ends;
  for (const Edge& edge : procedure.edges) {
    if (marks<action::Turn>(edge, loop)) {
      starts.push_back(edge.to);
      ends.push_back(edge.from);
    } else if (!marks<action::EnterLoop>(edge, loop)) {
      forward[edge.from].push_back(edge.to);
      backward[edge.to].push_back(edge.from);
    }
  }
  Turns turns{{}, {}, reachedFrom(forward, starts)};
  const std::vector<bool> leadsOn = reachedFrom(backward, ends);
  for (NodeId node = 0; node < procedure.nodeCount; ++node)
    turns.isInside[node] = turns.isInside[node] && leadsOn[node];
  turns.ways.nodeCount = procedure.nodeCount;
  for (std::size_t index = 0; index < procedure.edges.size(); ++index) {
    const Edge& edge = procedure.edges[index];
    const bool isTurn = marks<action::Turn>(edge, loop);
    if (isTurn && turns.isInside[edge.to]) {
      turns.ways.edges.push_back({Procedure::entry, edge.to, action::Skip{}});
      turns.origins.emplace_back();
    }
    if (!turns.isInside[edge.from] || (!isTurn && !turns.isInside[edge.to]) ||
        marks<action::EnterLoop>(edge, loop))
      continue;
    turns.ways.edges.push_back({edge.from, isTurn ? Procedure::exit : edge.to, edge.action});
    turns.origins.emplace_back(index);
  }
  return turns;
}

/// How many whole cycles a run that leaves the loop has made, if its body has run `executions` times.
Rational leastTurns(const Procedure& procedure, LoopId loop, const Turns& turns, const Rational& executions) {
  // They are counted at the one node by which the loop is entered, which every turn must pass.
  std::set<NodeId> entries;
  for (const Edge& edge : procedure.edges)
    if (!turns.isInside[edge.from] && turns.isInside[edge.to]) entries.insert(edge.to);
  if (entries.size() != 1) return 0;
  const NodeId entry = *entries.begin();
  Successors successors = successorsOf(turns.ways);
  successors[entry].clear();
  const std::vector<bool> precedesEntry = reachedFrom(successors, {Procedure::entry});
  if (precedesEntry[Procedure::exit]) return 0;
  std::vector<NodeId> bodies;
  for (const Edge& edge : procedure.edges)
    if (marks<action::StartBody>(edge, loop)) bodies.push_back(edge.to);
  const std::vector<bool> isInBody = reachedFrom(successorsOf(turns.ways), bodies);
  const auto mayLeaveFrom = [&](const auto& isChosen) {
    return std::ranges::any_of(procedure.edges, [&](const Edge& edge) {
      return turns.isInside[edge.from] && isChosen(edge.from) && !turns.isInside[edge.to];
    });
  };
  // The last body may end without a turn, and the last turn without coming back to that node.
  const int lost = (mayLeaveFrom([&](NodeId node) { return isInBody[node]; }) ? 1 : 0) +
                   (mayLeaveFrom([&](NodeId node) { return node != entry && precedesEntry[node]; }) ? 1 : 0);
  return std::max<Rational>(0, executions - lost);
}

/// Dijkstra's algorithm. An inner loop's turns are charged where it is entered, since no shortest path has
/// them.
Rational cheapestOf(const Procedure& procedure, const Turns& turns, const std::vector<Rational>& edgeCosts,
                    std::map<LoopId, Rational> leastExecutions) {
  const auto leaving = edgesLeaving(turns.ways);
  std::set<NodeId> done;
  for (std::set<std::pair<Rational, NodeId>> open{{0, Procedure::entry}}; !open.empty();) {
    const auto [distance, node] = open.extract(open.begin()).value();
    if (node == Procedure::exit) return distance;
    if (!done.insert(node).second) continue;
    for (const std::size_t index : leaving[node]) {
      const Edge& edge = turns.ways.edges[index];
      const std::optional<std::size_t>& origin = turns.origins[index];
      Rational cost = origin ? edgeCosts[*origin] : Rational();
      if (const auto* enter = std::get_if<action::EnterLoop>(&edge.action))
        if (const auto executions = leastExecutions.extract(enter->loop)) {
          const Turns inner = turnsOf(procedure, enter->loop);
          cost += leastTurns(procedure, enter->loop, inner, executions.mapped()) *
                  cheapestOf(procedure, inner, edgeCosts, leastExecutions);
        }
      open.emplace(distance + cost, edge.to);
    }
  }
  return 0;
}

} // namespace

std::optional<Term> dearestTurn(const Procedure& procedure, LoopId loop, const std::vector<Term>& edgeCosts,
                                const std::function<Term(LoopId)>& executionsOf) {
  const Turns turns = turnsOf(procedure, loop);
  std::vector<Term> costs;
  for (const std::optional<std::size_t>& origin : turns.origins)
    costs.push_back(origin ? edgeCosts[*origin] : Term());
  return dearestPath(turns.ways, costs, executionsOf);
}

Rational cheapestTurn(const Procedure& procedure, LoopId loop, const std::vector<Rational>& edgeCosts,
                      const std::map<LoopId, Rational>& leastExecutions) {
  return cheapestOf(procedure, turnsOf(procedure, loop), edgeCosts, leastExecutions);
}

} // namespace tickbound::bounds
