#include "bounds/results/stack_chains.h"

#include "analyzer/ir/flow_graph.h"

#include <algorithm>
#include <deque>

namespace tickbound::results {
namespace {

bool growsAtRunTime(const Procedure& procedure) {
  return procedure.growsFrame || std::ranges::any_of(procedure.edges, [](const Edge& edge) {
           return std::holds_alternative<action::UnknownCost>(edge.action);
         });
}

} // namespace

StackChains::StackChains(const Program& program) : links_(program.procedures.size()) {
  const Successors callees = callGraphOf(program);
  for (const auto& component : componentsOf(callees)) link(program, component, callees);
}

void StackChains::link(const Program& program, const std::vector<ProcedureId>& component,
                       const Successors& callees) {
  std::set<ProcedureId> unlinked(component.begin(), component.end());
  bool isRecursive = false;
  // The member that makes the heaviest call out of the component.
  ProcedureId last = component.front();
  Link exit;
  for (const ProcedureId member : component)
    for (const ProcedureId callee : callees[member]) {
      if (unlinked.contains(callee)) {
        isRecursive = true;
      } else if (links_[callee].weight > exit.weight) {
        last = member;
        exit = {links_[callee].weight, callee, {}};
      }
    }

  std::deque<ProcedureId> reached;
  const auto join = [&](ProcedureId member, Weight rest, std::optional<ProcedureId> next) {
    const Procedure& procedure = program.procedures[member];
    const bool grows = rest.grows || isRecursive || growsAtRunTime(procedure);
    links_[member] = {{grows, rest.bytes + procedure.frameBytes}, next, {}};
    if (procedure.isReported || procedure.frameBytes > 0)
      links_[member].frame = Frame{procedure.name, procedure.place, procedure.frameBytes, isRecursive};
    unlinked.erase(member);
    reached.push_back(member);
  };
  join(last, exit.weight, exit.next);
  // The other members take their shortest way to that one.
  for (; !reached.empty(); reached.pop_front()) {
    const ProcedureId callee = reached.front();
    for (const ProcedureId member : component)
      if (unlinked.contains(member) && std::ranges::count(callees[member], callee) > 0)
        join(member, links_[callee].weight, callee);
  }
}

std::vector<Frame> StackChains::from(ProcedureId procedure) const {
  std::vector<Frame> chain;
  for (std::optional step(procedure); step; step = links_[*step].next)
    if (const auto& frame = links_[*step].frame) chain.push_back(*frame);
  return chain;
}

} // namespace tickbound::results
