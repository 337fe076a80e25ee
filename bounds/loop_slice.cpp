#include "bounds/loop_slice.h"
#include "analyzer/ir/edges.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/transform/inlining.h"
#include "analyzer/transform/thinning.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

bool readsAny(const Action& action, const SymbolSet& variables) {
  return std::ranges::any_of(readBy(action), [&](VariableId read) { return variables.contains(read); });
}

void startAtLoop(const Program& program, Procedure& slice, LoopId loop) {
  std::erase_if(slice.edges, [](const Edge& edge) { return edge.from == Procedure::entry; });
  const NodeId start = slice.addNode();
  SymbolSet inputs(slice.parameters.begin(), slice.parameters.end());
  for (Edge& edge : slice.edges) {
    if (marks<action::EnterLoop>(edge, loop)) edge.from = start;
    for (const VariableId variable : readBy(edge.action))
      if (program.variables[variable].isGlobal) inputs.insert(variable);
  }
  const NodeId first = transform::addHavocs(slice, inputs, start);
  slice.edges.push_back({Procedure::entry, first, action::Assign{slice.loops[loop].counter, 0}});
}

void keepWaysToBody(Procedure& slice, LoopId loop) {
  Successors predecessors(slice.nodeCount);
  std::vector<NodeId> starts;
  for (const Edge& edge : slice.edges) {
    predecessors[edge.to].push_back(edge.from);
    if (marks<action::StartBody>(edge, loop)) starts.push_back(edge.to);
  }
  const std::vector<bool> leadsThere = reachedFrom(predecessors, starts);
  const std::vector<bool> isReached = reachedFrom(successorsOf(slice), {Procedure::entry});
  std::erase_if(slice.edges, [&](const Edge& edge) { return !leadsThere[edge.to] || !isReached[edge.from]; });
}

/// The edges between nodes at which the counter is live, in the order of a turn.
std::vector<std::size_t> edgesOfLoop(const Procedure& slice, LoopId loop) {
  const std::vector<bool> isInside = whereLive(slice, slice.loops[loop].counter);
  const auto leaving = edgesLeaving(slice);
  const LoopNest nest(successorsOf(slice));
  std::vector<std::size_t> inside;
  for (const NodeId node : nest.headsFirst())
    for (const std::size_t index : leaving[node])
      if (isInside[node] && isInside[slice.edges[index].to]) inside.push_back(index);
  return inside;
}

/// The variables in which a turn hands a computed value on to the next.
SymbolSet carriedAlong(const Program& program, const Procedure& slice, LoopId loop,
                       const std::vector<std::size_t>& inside) {
  std::set<NodeId> afterTurns;
  for (const std::size_t index : inside)
    if (const Edge& edge = slice.edges[index]; marks<action::Turn>(edge, loop)) afterTurns.insert(edge.to);
  const SymbolSet handedOn = localsLiveAt(program, slice, afterTurns);
  SymbolSet carried;
  for (const std::size_t index : inside) {
    const Action& action = slice.edges[index].action;
    if (std::holds_alternative<action::Havoc>(action) && readBy(action).empty()) continue;
    for (const VariableId variable : writtenBy(action))
      if (handedOn.contains(variable) || program.variables[variable].isGlobal) carried.insert(variable);
  }
  return carried;
}

/// The conditions on which a turn goes on, as far as the moving variables have a say in them.
std::vector<std::size_t> testsOn(SymbolSet moving, const Procedure& slice,
                                 const std::vector<std::size_t>& inside) {
  std::vector<int> waysOn(slice.nodeCount);
  for (const std::size_t index : inside) {
    const Edge& edge = slice.edges[index];
    ++waysOn[edge.from];
    if (readsAny(edge.action, moving))
      for (const VariableId variable : writtenBy(edge.action)) moving.insert(variable);
  }
  std::vector<std::size_t> tests;
  for (const std::size_t index : inside)
    if (const Edge& edge = slice.edges[index]; std::holds_alternative<action::Assume>(edge.action) &&
                                               waysOn[edge.from] == 1 && readsAny(edge.action, moving))
      tests.push_back(index);
  return tests;
}

/// By their heads, all but the innermost round each of the loop's turns.
std::map<NodeId, std::set<NodeId>> otherCyclesOf(const Procedure& slice, LoopId loop) {
  const LoopNest nest(successorsOf(slice));
  std::map<NodeId, std::set<NodeId>> cycles;
  for (const auto& [head, members] : nest.members())
    (cycles[head] = {members.begin(), members.end()}).insert(head);
  std::set<NodeId> ownHeads;
  for (const Edge& edge : slice.edges) {
    if (!marks<action::Turn>(edge, loop)) continue;
    std::map<std::size_t, NodeId> bySize;
    for (const auto& [head, members] : cycles)
      if (members.contains(edge.from) && members.contains(edge.to)) bySize.emplace(members.size(), head);
    if (!bySize.empty()) ownHeads.insert(bySize.begin()->second);
  }
  for (const NodeId head : ownHeads) cycles.erase(head);
  return cycles;
}

/// When a run is last at the head of a cycle, it has changed only what the cycle writes since it came in.
void cutOtherCycles(const Program& program, Procedure& slice, LoopId loop, bool sparesWriters) {
  const std::map<NodeId, std::set<NodeId>> cycles = otherCyclesOf(slice, loop);
  const std::vector<SymbolSet> live = liveLocals(program, slice);
  const std::vector<Edge> original = std::exchange(slice.edges, {});
  std::set<NodeId> cut;
  for (const auto& [head, members] : cycles) {
    SymbolSet written;
    for (const Edge& edge : original)
      if (members.contains(edge.from) && members.contains(edge.to))
        for (const VariableId variable : writtenBy(edge.action))
          if (live[head].contains(variable) || program.variables[variable].isGlobal) written.insert(variable);
    if (sparesWriters && !written.empty()) continue;
    cut.insert(head);
    const NodeId later = transform::addHavocs(slice, written, head);
    for (const Edge& edge : original)
      if (!members.contains(edge.from) && members.contains(edge.to))
        slice.edges.push_back({edge.from, later, edge.action, edge.line});
  }
  for (const Edge& edge : original)
    if (!cut.contains(edge.to)) slice.edges.push_back(edge);
}

void keepMarkersOf(LoopId loop, Procedure& slice) {
  const auto renumber = [&](auto& marker) {
    if constexpr (requires { marker.loop; }) return std::exchange(marker.loop, 0) == loop;
    return true;
  };
  for (Edge& edge : slice.edges)
    if (!std::visit(renumber, edge.action)) edge.action = action::Skip{};
  slice.loops = {slice.loops[loop]};
}

} // namespace

const LoopSlices::Base& LoopSlices::baseFor(bool keepsPrefix) {
  const auto [known, isNew] = bases_.try_emplace(keepsPrefix);
  Base& base = known->second;
  if (!isNew) return base;
  base.ways = procedure_;
  base.ways.results.clear();
  if (!keepsPrefix) startAtLoop(program_, base.ways, loop_);
  keepWaysToBody(base.ways, loop_);
  const std::vector<std::size_t> inside = edgesOfLoop(base.ways, loop_);
  SymbolSet moving = carriedAlong(program_, base.ways, loop_, inside);
  base.movingTests = testsOn(moving, base.ways, inside);
  moving.merge(transform::flagsOf(base.ways));
  base.allTests = testsOn(std::move(moving), base.ways, inside);
  return base;
}

std::optional<Procedure> LoopSlices::next(const SliceDetail& detail) {
  using enum SliceDetail::Tests;
  const Base& base = baseFor(detail.keepsPrefix);
  std::vector<std::size_t> chosen = detail.tests == All ? base.allTests : base.movingTests;
  if (detail.tests != All && !chosen.empty())
    chosen = {detail.tests == First ? chosen.front() : chosen.back()};
  if (!made_.emplace(detail.keepsPrefix, detail.keepsOtherLoops, chosen).second) return std::nullopt;
  Procedure slice = base.ways;
  for (std::size_t index = 0; index < slice.edges.size(); ++index)
    if (writes(slice.edges[index].action, slice.loops[loop_].counter)) chosen.push_back(index);
  transform::thinOut(slice, chosen);
  transform::bypassSkips(slice);
  cutOtherCycles(program_, slice, loop_, detail.keepsOtherLoops);
  keepWaysToBody(slice, loop_);
  keepMarkersOf(loop_, slice);
  return slice;
}

} // namespace tickbound::bounds
