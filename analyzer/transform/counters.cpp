#include "analyzer/transform/counters.h"
#include "analyzer/ir/edges.h"

namespace tickbound::transform {
namespace {

VariableId addGhost(Program& program, std::string name) {
  Variable ghost;
  ghost.name = std::move(name);
  return program.addVariable(std::move(ghost));
}

void addCounters(Program& program, Procedure& procedure) {
  std::map<LoopId, VariableId> allowances;
  for (LoopId id = 0; id < procedure.loops.size(); ++id) {
    procedure.loops[id].counter = addGhost(program, "executions");
    if (procedure.loops[id].annotatedLimit) allowances[id] = addGhost(program, "allowance");
  }
  const std::size_t original = procedure.edges.size();
  for (std::size_t edge = 0; edge < original; ++edge) {
    if (const auto* enter = std::get_if<action::EnterLoop>(&procedure.edges[edge].action)) {
      const LoopId id = enter->loop;
      prependTo(procedure, edge, action::Assign{procedure.loops[id].counter, 0});
      if (const auto& limit = procedure.loops[id].annotatedLimit)
        prependTo(procedure, edge, action::Assign{allowances[id], *limit});
    } else if (const auto* start = std::get_if<action::StartBody>(&procedure.edges[edge].action)) {
      const LoopId id = start->loop;
      const VariableId counter = procedure.loops[id].counter;
      if (allowances.contains(id))
        prependTo(procedure, edge, action::Assume{less(Term::of(counter), Term::of(allowances[id]))});
      prependTo(procedure, edge, action::Assign{counter, Term::of(counter) + 1});
    }
  }
}

} // namespace

void addLoopCounters(Program& program) {
  for (Procedure& procedure : program.procedures) addCounters(program, procedure);
}

} // namespace tickbound::transform
