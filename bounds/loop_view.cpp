#include "bounds/loop_view.h"
#include "analyzer/program/graph.h"
#include "analyzer/program/inlining.h"
#include "analyzer/program/liveness.h"
#include "analyzer/program/thinning.h"

#include <algorithm>

namespace tickbound {
namespace {

template <class Marker>
bool marks(const Edge& edge, LoopId loop) {
  const auto* marker = std::get_if<Marker>(&edge.action);
  return marker != nullptr && marker->loop == loop;
}

bool readsAny(const Action& action, const SymbolSet& variables) {
  return std::ranges::any_of(readBy(action), [&](VariableId read) { return variables.contains(read); });
}

class LoopView {
public:
  LoopView(const Program& program, Procedure procedure, LoopId loop)
      : program_(program), view_(std::move(procedure)), loop_(loop), counter_(view_.loops[loop].counter) {}

  Procedure build(const ViewDetail& detail) {
    view_.results.clear();
    if (!detail.keepsPrefix) startAtLoop();
    keepWaysToBody();
    std::vector<std::size_t> chosen = testsOfLoop(detail.tests);
    for (std::size_t index = 0; index < view_.edges.size(); ++index)
      if (writes(view_.edges[index].action, counter_)) chosen.push_back(index);
    thinOut(view_, chosen);
    cutOtherCycles(detail.keepsOtherLoops);
    keepWaysToBody();

    const auto renumber = [&](auto& marker) {
      if constexpr (requires { marker.loop; }) return std::exchange(marker.loop, 0) == loop_;
      return true;
    };
    for (Edge& edge : view_.edges)
      if (!std::visit(renumber, edge.action)) edge.action = action::Skip{};
    view_.loops = {view_.loops[loop_]};
    return std::move(view_);
  }

private:
  void startAtLoop() {
    std::erase_if(view_.edges, [](const Edge& edge) { return edge.from == Procedure::entry; });
    const NodeId start = view_.addNode();
    SymbolSet inputs(view_.parameters.begin(), view_.parameters.end());
    for (Edge& edge : view_.edges) {
      if (marks<action::EnterLoop>(edge, loop_)) edge.from = start;
      for (const VariableId variable : readBy(edge.action))
        if (program_.variables[variable].isGlobal) inputs.insert(variable);
    }
    const NodeId first = addHavocs(view_, inputs, start);
    view_.edges.push_back({Procedure::entry, first, action::Assign{counter_, 0}});
  }

  void keepWaysToBody() {
    Successors predecessors(view_.nodeCount);
    std::vector<NodeId> starts;
    for (const Edge& edge : view_.edges) {
      predecessors[edge.to].push_back(edge.from);
      if (marks<action::StartBody>(edge, loop_)) starts.push_back(edge.to);
    }
    const std::vector<bool> leadsThere = reachedFrom(predecessors, starts);
    const std::vector<bool> isReached = reachedFrom(successorsOf(view_), {Procedure::entry});
    std::erase_if(view_.edges,
                  [&](const Edge& edge) { return !leadsThere[edge.to] || !isReached[edge.from]; });
  }

  /// The edges between nodes at which the counter is live, in the order of a turn.
  [[nodiscard]] std::vector<std::size_t> edgesOfLoop(const std::vector<SymbolSet>& live) const {
    const auto leaving = edgesLeaving(view_);
    const LoopNest nest(successorsOf(view_));
    std::vector<std::size_t> inside;
    for (const NodeId node : nest.headsFirst())
      for (const std::size_t index : leaving[node])
        if (live[node].contains(counter_) && live[view_.edges[index].to].contains(counter_))
          inside.push_back(index);
    return inside;
  }

  /// The variables in which a turn hands a computed value on to the next.
  [[nodiscard]] SymbolSet carriedAlong(const std::vector<std::size_t>& inside,
                                       const std::vector<SymbolSet>& live) const {
    SymbolSet handedOn;
    for (const std::size_t index : inside)
      if (const Edge& edge = view_.edges[index]; marks<action::Turn>(edge, loop_))
        handedOn.insert(live[edge.to].begin(), live[edge.to].end());
    SymbolSet carried;
    for (const std::size_t index : inside) {
      const Action& action = view_.edges[index].action;
      if (std::holds_alternative<action::Havoc>(action) && readBy(action).empty()) continue;
      for (const VariableId variable : writtenBy(action))
        if (handedOn.contains(variable) || program_.variables[variable].isGlobal) carried.insert(variable);
    }
    return carried;
  }

  [[nodiscard]] SymbolSet computedFrom(SymbolSet variables, const std::vector<std::size_t>& edges) const {
    for (const std::size_t index : edges)
      if (const Action& action = view_.edges[index].action; readsAny(action, variables))
        for (const VariableId variable : writtenBy(action)) variables.insert(variable);
    return variables;
  }

  /// The conditions on which a turn goes on, as far as earlier turns have a say in them.
  [[nodiscard]] std::vector<std::size_t> testsOfLoop(ViewDetail::Tests wanted) const {
    using enum ViewDetail::Tests;
    const std::vector<SymbolSet> live = liveLocals(program_, view_);
    const std::vector<std::size_t> inside = edgesOfLoop(live);
    SymbolSet moving = carriedAlong(inside, live);
    if (wanted == All) moving.merge(flagsOf(view_));
    moving = computedFrom(std::move(moving), inside);
    std::map<NodeId, int> waysOn;
    for (const std::size_t index : inside) ++waysOn[view_.edges[index].from];
    std::vector<std::size_t> tests;
    for (const std::size_t index : inside)
      if (const Edge& edge = view_.edges[index]; std::holds_alternative<action::Assume>(edge.action) &&
                                                 waysOn[edge.from] == 1 && readsAny(edge.action, moving))
        tests.push_back(index);
    if (wanted == All || tests.empty()) return tests;
    return {wanted == First ? tests.front() : tests.back()};
  }

  /// When a run is last at the head of a cycle, it has changed only what the cycle writes since it came in.
  void cutOtherCycles(bool sparesWriters) {
    const LoopNest nest(successorsOf(view_));
    const std::vector<SymbolSet> live = liveLocals(program_, view_);
    std::map<NodeId, std::set<NodeId>> cycles;
    for (const auto& [head, members] : nest.members())
      (cycles[head] = {members.begin(), members.end()}).insert(head);
    for (const NodeId head : ownHeads(cycles)) cycles.erase(head);
    const std::vector<Edge> original = std::exchange(view_.edges, {});
    std::set<NodeId> cut;
    for (const auto& [head, members] : cycles) {
      SymbolSet written;
      for (const Edge& edge : original)
        if (members.contains(edge.from) && members.contains(edge.to))
          for (const VariableId variable : writtenBy(edge.action))
            if (live[head].contains(variable) || program_.variables[variable].isGlobal)
              written.insert(variable);
      if (sparesWriters && !written.empty()) continue;
      cut.insert(head);
      const NodeId later = addHavocs(view_, written, head);
      for (const Edge& edge : original)
        if (!members.contains(edge.from) && members.contains(edge.to))
          view_.edges.push_back({edge.from, later, edge.action, edge.line});
    }
    for (const Edge& edge : original)
      if (!cut.contains(edge.to)) view_.edges.push_back(edge);
  }

  /// The innermost cycle round each of the loop's turns.
  [[nodiscard]] std::set<NodeId> ownHeads(const std::map<NodeId, std::set<NodeId>>& cycles) const {
    std::set<NodeId> heads;
    for (const Edge& edge : view_.edges) {
      if (!marks<action::Turn>(edge, loop_)) continue;
      std::map<std::size_t, NodeId> bySize;
      for (const auto& [head, members] : cycles)
        if (members.contains(edge.from) && members.contains(edge.to)) bySize.emplace(members.size(), head);
      if (!bySize.empty()) heads.insert(bySize.begin()->second);
    }
    return heads;
  }

  const Program& program_;
  Procedure view_;
  LoopId loop_;
  VariableId counter_;
};

} // namespace

Procedure viewOfLoop(const Program& program, Procedure procedure, LoopId loop, const ViewDetail& detail) {
  return LoopView(program, std::move(procedure), loop).build(detail);
}

} // namespace tickbound
