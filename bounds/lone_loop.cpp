#include "bounds/lone_loop.h"
#include "analyzer/program/liveness.h"
#include "analyzer/program/slicing.h"
#include "bounds/extractor.h"

#include <algorithm>

namespace tickbound {
namespace {

template <class Marker>
bool marks(const Edge& edge, LoopId loop) {
  const auto* marker = std::get_if<Marker>(&edge.action);
  return marker != nullptr && marker->loop == loop;
}

/// A procedure with all the runs that lead to one loop's body, and more. It has no call and no other loop.
class LoopView {
public:
  LoopView(const Program& program, Procedure procedure, LoopId loop, bool keepsPrefix)
      : program_(program), view_(std::move(procedure)), loop_(loop) {
    for (const Edge& edge : view_.edges)
      for (const VariableId variable : readBy(edge.action))
        if (program.variables[variable].isGlobal) globals_.insert(variable);
    view_.results.clear();
    if (!keepsPrefix) startAtLoop();
    keepWaysToBody();
    dropCallsAndCosts();
    cutOtherCycles();
    keepWaysToBody();
  }

  /// The view is its procedure 0, and the loop that one's loop 0.
  Program finish() {
    const auto renumber = [&](auto& marker) {
      if constexpr (requires { marker.loop; }) return std::exchange(marker.loop, 0) == loop_;
      return true;
    };
    for (Edge& edge : view_.edges)
      if (!std::visit(renumber, edge.action)) edge.action = action::Skip{};
    view_.loops = {view_.loops[loop_]};
    Program result;
    result.variables = program_.variables;
    result.procedures.push_back(std::move(view_));
    slice(result);
    return result;
  }

private:
  /// Returns a new node from which the variables get any values on the way to `to`.
  NodeId addHavocs(const SymbolSet& variables, NodeId to) {
    for (const VariableId variable : variables) {
      const NodeId from = view_.addNode();
      view_.edges.push_back({from, std::exchange(to, from), action::Havoc{variable, {}, {}}});
    }
    return to;
  }

  void startAtLoop() {
    std::erase_if(view_.edges, [](const Edge& edge) { return edge.from == Procedure::entry; });
    const NodeId start = view_.addNode();
    for (Edge& edge : view_.edges)
      if (marks<action::EnterLoop>(edge, loop_)) edge.from = start;
    SymbolSet inputs = globals_;
    inputs.insert(view_.parameters.begin(), view_.parameters.end());
    const NodeId first = addHavocs(inputs, start);
    view_.edges.push_back({Procedure::entry, first, action::Assign{view_.loops[loop_].counter, 0}});
  }

  void keepWaysToBody() {
    Successors predecessors(view_.nodeCount);
    std::vector<NodeId> starts;
    for (const Edge& edge : view_.edges) {
      predecessors[edge.to].push_back(edge.from);
      if (marks<action::StartBody>(edge, loop_)) starts.push_back(edge.to);
    }
    std::vector<bool> leadsThere(view_.nodeCount);
    for (const std::vector<NodeId>& component : componentsOf(predecessors, starts))
      for (const NodeId node : component) leadsThere[node] = true;
    const LoopNest nest(successorsOf(view_));
    std::erase_if(view_.edges,
                  [&](const Edge& edge) { return !leadsThere[edge.to] || !nest.isReachable(edge.from); });
  }

  void dropCallsAndCosts() {
    for (Edge& edge : std::exchange(view_.edges, {})) {
      const bool isCall = std::holds_alternative<action::Call>(edge.action);
      if (isCall) {
        SymbolSet written = globals_;
        for (const VariableId result : writtenBy(edge.action)) written.insert(result);
        edge.to = addHavocs(written, edge.to);
      }
      if (isCall || std::holds_alternative<action::Tick>(edge.action) ||
          std::holds_alternative<action::UnknownCost>(edge.action))
        edge.action = action::Skip{};
      view_.edges.push_back(std::move(edge));
    }
  }

  /// When a run is last at the head of a cycle, it has changed only what the cycle writes since it came in.
  void cutOtherCycles() {
    const LoopNest nest(successorsOf(view_));
    const std::vector<SymbolSet> live = liveLocals(program_, view_);
    std::map<NodeId, std::set<NodeId>> cycles;
    for (const auto& [head, members] : nest.members())
      (cycles[head] = {members.begin(), members.end()}).insert(head);
    for (const NodeId head : ownHeads(cycles)) cycles.erase(head);
    const std::vector<Edge> original = std::exchange(view_.edges, {});
    for (const auto& [head, members] : cycles) {
      SymbolSet written;
      for (const Edge& edge : original)
        if (members.contains(edge.from) && members.contains(edge.to))
          for (const VariableId variable : writtenBy(edge.action))
            if (live[head].contains(variable) || globals_.contains(variable) ||
                variable == view_.loops[loop_].counter)
              written.insert(variable);
      const NodeId later = addHavocs(written, head);
      for (const Edge& edge : original)
        if (!members.contains(edge.from) && members.contains(edge.to))
          view_.edges.push_back({edge.from, later, edge.action, edge.line});
    }
    for (const Edge& edge : original)
      if (!cycles.contains(edge.to)) view_.edges.push_back(edge);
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
  /// Those that the procedure reads.
  SymbolSet globals_;
};

} // namespace

void boundLoopAlone(const Program& program, ProcedureId procedure, LoopId loop,
                    const std::optional<Seconds>& timeout, LoopBounds& bounds) {
  Solver solver; // the caller's has a deadline of its own
  Bound& upper = bounds.executions.upper;
  for (const bool keepsPrefix : {false, true}) {
    const Program view = LoopView(program, program.procedures[procedure], loop, keepsPrefix).finish();
    Summaries summaries(solver, view, timeout);
    const LoopPaths& paths = summaries.factsOf(0).loops[0];
    const Deadline deadline(solver.budget(), timeout);
    const Bound found = Extractor(solver, view, view.procedures[0])
                            .loopBounds(paths, view.procedures[0].loops[0].counter)
                            .upper;
    if (upper.cases.empty()) upper.cases = found.cases;
    upper.formula = found.formula;
    if (upper.formula) return;
  }
}

} // namespace tickbound
