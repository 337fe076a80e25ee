#include "analyzer/transform/thinning.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace tickbound::transform {
namespace {

/// A value is central if it flows into a chosen edge. One that is only compared with such a value is needed,
/// but draws in no more conditions: in real code that would spread to everything.
enum class Need : std::uint8_t { None, Compared, Central };

class Thinner {
public:
  explicit Thinner(const Procedure& procedure)
      : procedure_(procedure), flags_(flagsOf(procedure)), entering_(edgesEntering(procedure)),
        edges_(procedure.edges.size()), values_(procedure.nodeCount) {
    reads_.reserve(procedure.edges.size());
    for (const Edge& edge : procedure.edges) reads_.push_back(readBy(edge.action));
  }

  std::vector<Need> run(const std::vector<std::size_t>& chosen) {
    for (const std::size_t edge : chosen) keep(edge, Need::Central);
    while (!pending_.empty()) {
      const auto [node, variable] = pending_.back();
      pending_.pop_back();
      for (const std::size_t edge : entering_[node]) follow(edge, variable, values_[node][variable]);
    }
    return edges_;
  }

private:
  void want(NodeId node, VariableId variable, Need need) {
    Need& known = values_[node][variable];
    if (known >= need) return;
    known = need;
    pending_.emplace_back(node, variable);
  }

  void keep(std::size_t edge, Need need) {
    if (edges_[edge] >= need) return;
    edges_[edge] = need;
    for (const VariableId read : reads_[edge]) want(procedure_.edges[edge].from, read, need);
  }

  void keepConditionBefore(std::size_t edge) {
    while (entering_[procedure_.edges[edge].from].size() == 1 &&
           !std::holds_alternative<action::Assume>(procedure_.edges[edge].action))
      edge = entering_[procedure_.edges[edge].from].front();
    if (std::holds_alternative<action::Assume>(procedure_.edges[edge].action)) keep(edge, Need::Central);
  }

  /// Whether the edge tests the variable, or a value just computed from it, as `end - start > 1` does.
  [[nodiscard]] bool tests(std::size_t edge, VariableId variable) const {
    if (!std::holds_alternative<action::Assume>(procedure_.edges[edge].action)) return false;
    SymbolSet read = reads_[edge];
    while (!read.contains(variable) && entering_[procedure_.edges[edge].from].size() == 1) {
      edge = entering_[procedure_.edges[edge].from].front();
      const auto* assign = std::get_if<action::Assign>(&procedure_.edges[edge].action);
      if (assign == nullptr || !read.contains(assign->target)) break;
      read.insert(reads_[edge].begin(), reads_[edge].end());
    }
    return read.contains(variable);
  }

  void follow(std::size_t index, VariableId variable, Need need) {
    const Edge& edge = procedure_.edges[index];
    const bool isCentral = need == Need::Central;
    if (writes(edge.action, variable)) {
      keep(index, need);
      if (isCentral && flags_.contains(variable)) keepConditionBefore(index);
      return;
    }
    want(edge.from, variable, need);
    if (isCentral && tests(index, variable)) keep(index, Need::Compared);
  }

  const Procedure& procedure_;
  SymbolSet flags_;
  EdgeLists entering_;
  std::vector<SymbolSet> reads_;
  std::vector<Need> edges_;
  std::vector<FlatMap<VariableId, Need>> values_;
  std::vector<std::pair<NodeId, VariableId>> pending_;
};

} // namespace

SymbolSet flagsOf(const Procedure& procedure) {
  SymbolSet flags;
  SymbolSet others;
  for (const Edge& edge : procedure.edges) {
    const auto* assign = std::get_if<action::Assign>(&edge.action);
    const bool isTruth = assign != nullptr && (assign->value.isZero() || assign->value == Term(1));
    for (const VariableId variable : writtenBy(edge.action)) (isTruth ? flags : others).insert(variable);
  }
  flags.eraseIf([&](VariableId variable) { return others.contains(variable); });
  return flags;
}

void thinOut(Procedure& procedure, const std::vector<std::size_t>& chosen) {
  const std::vector<Need> needs = Thinner(procedure).run(chosen);
  for (std::size_t index = 0; index < needs.size(); ++index) {
    Action& action = procedure.edges[index].action;
    if (needs[index] == Need::None &&
        (std::holds_alternative<action::Assume>(action) || !writtenBy(action).empty()))
      action = action::Skip{};
  }
}

void bypassSkips(Procedure& procedure) {
  const auto isSkip = [](const Edge& edge) { return std::holds_alternative<action::Skip>(edge.action); };
  std::vector<NodeId> onward(procedure.nodeCount);
  std::iota(onward.begin(), onward.end(), 0);
  const auto endOf = [&](NodeId node) {
    for (; onward[node] != node; node = onward[node]) onward[node] = onward[onward[node]];
    return node;
  };
  const auto leaving = edgesLeaving(procedure);
  const LoopNest nest(successorsOf(procedure));
  for (const NodeId node : nest.headsFirst() | std::views::reverse) {
    if (node == Procedure::entry || leaving[node].empty() || nest.isHead(node)) continue;
    const NodeId next = endOf(procedure.edges[leaving[node].front()].to);
    if (std::ranges::all_of(leaving[node], [&](std::size_t index) {
          return isSkip(procedure.edges[index]) && endOf(procedure.edges[index].to) == next;
        }))
      onward[node] = next;
  }

  std::vector<NodeId> numbers(procedure.nodeCount);
  procedure.nodeCount = 0;
  for (NodeId node = 0; node < numbers.size(); ++node)
    if (node == Procedure::exit || (nest.isReachable(node) && onward[node] == node))
      numbers[node] = procedure.addNode();
  std::set<std::pair<NodeId, NodeId>> skips;
  for (Edge& edge : std::exchange(procedure.edges, {})) {
    if (onward[edge.from] != edge.from) continue;
    edge.from = numbers[edge.from];
    edge.to = numbers[endOf(edge.to)];
    if (!isSkip(edge) || skips.emplace(edge.from, edge.to).second) procedure.edges.push_back(std::move(edge));
  }
}

Procedure compacted(Procedure procedure) {
  const std::vector<bool> isReached = reachedFrom(successorsOf(procedure), {Procedure::entry});
  std::erase_if(procedure.edges, [&](const Edge& edge) { return !isReached[edge.from]; });
  bypassSkips(procedure);
  return procedure;
}

} // namespace tickbound::transform
