#include "verification/proof/inlining.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/inlining.h"

#include <algorithm>

namespace tickbound::verification::proof {

std::size_t inlineCalls(ProbedProgram& probed, ProcedureId caller) {
  Program& program = probed.program;
  const Successors calls = callGraphOf(program);
  std::set<ProcedureId> inlinable;
  for (const auto& members : componentsOf(calls, {caller}))
    if (const ProcedureId id = members.front();
        members.size() == 1 && std::ranges::count(calls[id], id) == 0 && !probed.probes.contains(id))
      inlinable.insert(id);
  Procedure& target = program.procedures[caller];
  const std::size_t limit = target.edges.size() + limits::proof::mostEdges;
  std::size_t count = 0;
  for (std::size_t index = 0; index < target.edges.size(); ++index) {
    const auto* call = std::get_if<action::Call>(&target.edges[index].action);
    if (call == nullptr || !inlinable.contains(call->callee)) continue;
    const Procedure& callee = program.procedures[call->callee];
    if (target.edges.size() + callee.edges.size() > limit) continue;
    ++count;
    const Edge replaced = target.edges[index];
    const NodeId start = target.addNode();
    target.edges[index] = {replaced.from, start, action::Skip{}};
    transform::inlineCall(program, target, {start, replaced.to, replaced.action},
                          [&](Edge copy) { target.edges.push_back(std::move(copy)); });
  }
  return count;
}

} // namespace tickbound::verification::proof
