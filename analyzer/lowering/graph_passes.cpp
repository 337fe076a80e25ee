#include "analyzer/lowering/graph_passes.h"

#include "analyzer/ir/flow_graph.h"

#include <algorithm>
#include <ranges>

namespace tickbound::lowering {
namespace {

std::vector<bool> reached(const Procedure& procedure, const EdgeLists& edges, NodeId Edge::* far,
                          std::vector<NodeId> pending, const std::function<bool(const Edge&)>& passes) {
  std::vector<bool> isReached(procedure.nodeCount);
  while (!pending.empty()) {
    const NodeId node = pending.back();
    pending.pop_back();
    if (isReached[node]) continue;
    isReached[node] = true;
    for (const std::size_t index : edges[node])
      if (passes(procedure.edges[index])) pending.push_back(procedure.edges[index].*far);
  }
  return isReached;
}

/// The variables whose values may come from memory that is not tracked, or from a call.
SymbolSet opaqueVariables(const Procedure& procedure) {
  SymbolSet opaque;
  for (std::size_t known = 1; std::exchange(known, opaque.size()) != opaque.size();) {
    for (const Edge& edge : procedure.edges) {
      if (const auto* havoc = std::get_if<action::Havoc>(&edge.action)) opaque.insert(havoc->target);
      const auto* assign = std::get_if<action::Assign>(&edge.action);
      if (assign != nullptr && assign->value.mentions([&](Symbol symbol) { return opaque.contains(symbol); }))
        opaque.insert(assign->target);
    }
  }
  return opaque;
}

bool meet(const SymbolSet& first, const SymbolSet& second) {
  return std::ranges::any_of(first, [&](Symbol symbol) { return second.contains(symbol); });
}

class LoopInspector {
public:
  explicit LoopInspector(const Procedure& procedure)
      : procedure_(procedure), entering_(edgesEntering(procedure)), opaque_(opaqueVariables(procedure)) {}

  /// Adds the limits that lie in the loop and on a variable that it changes, unless it has a counter.
  void addUseful(LoopId loop, const std::vector<IndexLimit>& limits, std::set<std::size_t>& useful) const {
    const std::vector<bool> isInside = nodesOf(loop);
    SymbolSet changed;
    for (const Edge& edge : procedure_.edges) {
      if (!isInside[edge.from] || !isInside[edge.to]) continue;
      if (const auto* assign = std::get_if<action::Assign>(&edge.action)) changed.insert(assign->target);
      if (const auto* call = std::get_if<action::Call>(&edge.action))
        for (const auto& result : call->results)
          if (result) changed.insert(*result);
    }
    for (const Edge& edge : procedure_.edges) {
      const auto* test =
          isInside[edge.from] && !isInside[edge.to] ? std::get_if<action::Assume>(&edge.action) : nullptr;
      if (test != nullptr && meet(test->condition.symbols(), changed) &&
          !meet(test->condition.symbols(), opaque_))
        return;
    }
    for (const IndexLimit& limit : limits) {
      const Edge& edge = procedure_.edges[limit.edge];
      if (!limit.isFillLevel && isInside[edge.from] &&
          meet(std::get<action::Assume>(edge.action).condition.symbols(), changed))
        useful.insert(limit.edge);
    }
  }

private:
  [[nodiscard]] std::vector<bool> nodesOf(LoopId loop) const {
    std::vector<NodeId> turns;
    for (const Edge& edge : procedure_.edges)
      if (const auto* turn = std::get_if<action::Turn>(&edge.action); turn != nullptr && turn->loop == loop)
        turns.push_back(edge.from);
    const auto staysInside = [&](const Edge& edge) {
      const auto* entry = std::get_if<action::EnterLoop>(&edge.action);
      return entry == nullptr || entry->loop != loop;
    };
    return reached(procedure_, entering_, &Edge::from, turns, staysInside);
  }

  const Procedure& procedure_;
  EdgeLists entering_;
  SymbolSet opaque_;
};

/// Lets `r := 1; ...; assume r >= 1` go on without meeting the paths on which r is 0. `&&` and `||` make
/// such paths wherever they do not end a condition, as in `assume(a && b)`.
void threadConstants(Procedure& procedure) {
  const EdgeLists leaving = edgesLeaving(procedure);
  const auto isIdle = [](const Action& action) {
    return std::holds_alternative<action::Skip>(action) || std::holds_alternative<action::CallMade>(action);
  };
  const std::vector<Edge>& edges = procedure.edges;
  std::vector<Edge> added;
  std::vector<std::pair<std::size_t, NodeId>> redirected;
  for (std::size_t index = 0; index < edges.size(); ++index) {
    const auto* assign = std::get_if<action::Assign>(&edges[index].action);
    if (assign == nullptr || assign->wraps || !assign->value.isConstant()) continue;
    std::vector<std::size_t> path;
    NodeId node = edges[index].to;
    for (; leaving[node].size() == 1 && isIdle(edges[leaving[node][0]].action); node = edges[path.back()].to)
      path.push_back(leaving[node][0]);
    const auto testsOnlyIt = [&](std::size_t edge) {
      const auto* test = std::get_if<action::Assume>(&edges[edge].action);
      return test != nullptr && test->condition.symbols() == SymbolSet{assign->target};
    };
    if (leaving[node].empty() || !std::ranges::all_of(leaving[node], testsOnlyIt)) continue;
    NodeId end = redirected.emplace_back(index, procedure.addNode()).second;
    for (const std::size_t edge : path) {
      const NodeId next = procedure.addNode();
      added.push_back({std::exchange(end, next), next, edges[edge].action, edges[edge].line});
    }
    for (const std::size_t edge : leaving[node])
      if (std::get<action::Assume>(edges[edge].action).condition.holds([&](Symbol) {
            return assign->value.constant();
          }))
        added.push_back({end, edges[edge].to, action::Skip{}, edges[edge].line});
  }
  for (const auto& [index, to] : redirected) procedure.edges[index].to = to;
  std::ranges::move(added, std::back_inserter(procedure.edges));
}

void bypassSkips(Procedure& procedure) {
  const EdgeLists leaving = edgesLeaving(procedure);
  const auto skipFrom = [&](NodeId node) {
    Edge* edge = leaving[node].size() == 1 ? &procedure.edges[leaving[node][0]] : nullptr;
    return edge != nullptr && std::holds_alternative<action::Skip>(edge->action) ? edge : nullptr;
  };
  // This ends, since every cycle has a `Turn`. Later edges go first, so that each chain is walked once.
  for (Edge& edge : procedure.edges | std::views::reverse)
    while (const Edge* skip = skipFrom(edge.to)) edge.to = skip->to;
}

void dropUnreached(Procedure& procedure) {
  const std::vector<bool> isReached = reached(procedure, edgesLeaving(procedure), &Edge::to,
                                              {Procedure::entry}, [](const Edge&) { return true; });
  std::erase_if(procedure.edges, [&](const Edge& edge) { return !isReached[edge.from]; });
  std::vector<NodeId> numbers{Procedure::entry, Procedure::exit};
  procedure.nodeCount = 2;
  for (NodeId node = 2; node < isReached.size(); ++node)
    numbers.push_back(isReached[node] ? procedure.addNode() : 0);
  for (Edge& edge : procedure.edges) {
    edge.from = numbers[edge.from];
    edge.to = numbers[edge.to];
  }
  procedure.edges.shrink_to_fit();
}

} // namespace

std::vector<IndexLimit> keepUsefulIndexLimits(Procedure& procedure, const std::vector<IndexLimit>& limits) {
  if (limits.empty()) return {};
  std::set<std::size_t> useful;
  const LoopInspector inspector(procedure);
  for (LoopId loop = 0; loop < procedure.loops.size(); ++loop) inspector.addUseful(loop, limits, useful);
  SymbolSet subtracted;
  for (const Edge& edge : procedure.edges)
    if (const auto* assign = std::get_if<action::Assign>(&edge.action);
        assign != nullptr && assign->wraps && assign->value.constant() > 0)
      for (const auto& [monomial, coefficient] : assign->value.summands())
        if (coefficient < 0) Term(monomial).collectSymbols(subtracted);
  for (const IndexLimit& limit : limits)
    if (limit.isFillLevel &&
        meet(std::get<action::Assume>(procedure.edges[limit.edge].action).condition.symbols(), subtracted))
      useful.insert(limit.edge);
  std::vector<IndexLimit> kept;
  for (const IndexLimit& limit : limits) {
    if (useful.contains(limit.edge))
      kept.push_back(limit);
    else
      procedure.edges[limit.edge].action = action::Skip{};
  }
  return kept;
}

void simplify(Procedure& procedure) {
  std::erase_if(procedure.edges, [](const Edge& edge) {
    const auto* test = std::get_if<action::Assume>(&edge.action);
    return test != nullptr && test->condition.isFalse();
  });
  for (Edge& edge : procedure.edges) {
    if (const auto* test = std::get_if<action::Assume>(&edge.action);
        test != nullptr && test->condition.isTrue())
      edge.action = action::Skip{};
    if (std::holds_alternative<action::Halt>(edge.action)) edge.to = procedure.addNode();
  }
  threadConstants(procedure);
  bypassSkips(procedure);
  dropUnreached(procedure);
}

} // namespace tickbound::lowering
