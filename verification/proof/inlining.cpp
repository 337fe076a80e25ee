#include "verification/proof/inlining.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"

#include <algorithm>

namespace tickbound::verification::proof {
namespace {

/// That inlining may add.
constexpr std::size_t mostEdges = 1200;

/// Copies of one procedure never run at once, so they can share its variables.
void inlineCall(const Program& program, Procedure& caller, std::size_t index) {
  const action::Call call = std::get<action::Call>(std::exchange(caller.edges[index].action, action::Skip{}));
  const Procedure& callee = program.procedures[call.callee];
  NodeId position = caller.addNode();
  const NodeId end = std::exchange(caller.edges[index].to, position);
  const auto emit = [&](Action action) {
    const NodeId next = caller.addNode();
    caller.edges.push_back({std::exchange(position, next), next, std::move(action)});
  };
  const SymbolSet readFirst = localsLiveAt(program, callee, {Procedure::entry});
  for (const VariableId local : readFirst)
    if (std::ranges::count(callee.parameters, local) == 0) emit(action::Havoc{local, {}, {}});
  for (std::size_t which = 0; which < call.arguments.size(); ++which)
    emit(action::Assign{callee.parameters[which], call.arguments[which]});

  const NodeId shift = caller.nodeCount;
  caller.nodeCount += callee.nodeCount;
  caller.edges.push_back({position, shift + Procedure::entry, action::Skip{}});
  for (const Edge& edge : callee.edges)
    caller.edges.push_back({shift + edge.from, shift + edge.to, edge.action});
  position = shift + Procedure::exit;
  for (std::size_t which = 0; which < call.results.size(); ++which)
    if (const auto& target = call.results[which])
      emit(action::Assign{*target, Term::of(callee.results[which])});
  caller.edges.push_back({position, end, action::Skip{}});
}

} // namespace

std::size_t inlineCalls(ProbedProgram& probed, ProcedureId caller) {
  Program& program = probed.program;
  const Successors calls = callGraphOf(program);
  std::set<ProcedureId> inlinable;
  for (const auto& members : componentsOf(calls, {caller}))
    if (const ProcedureId id = members.front();
        members.size() == 1 && std::ranges::count(calls[id], id) == 0 && !probed.probes.contains(id))
      inlinable.insert(id);
  Procedure& target = program.procedures[caller];
  const std::size_t limit = target.edges.size() + mostEdges;
  std::size_t count = 0;
  for (std::size_t index = 0; index < target.edges.size(); ++index) {
    const auto* call = std::get_if<action::Call>(&target.edges[index].action);
    if (call == nullptr || !inlinable.contains(call->callee)) continue;
    const Procedure& callee = program.procedures[call->callee];
    if (target.edges.size() + callee.edges.size() > limit) continue;
    ++count;
    inlineCall(program, target, index);
  }
  return count;
}

} // namespace tickbound::verification::proof
