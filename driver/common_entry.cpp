#include "driver/common_entry.h"

#include "analyzer/transform/mod_ref.h"

namespace tickbound::driver {

ProcedureId commonEntry(Program& program, const std::vector<ProcedureId>& entries,
                        const std::vector<ProcedureId>& tasks) {
  if (entries.size() == 1 && tasks.empty()) return entries.front();
  Procedure start;
  start.name = "the entries";
  start.isReported = false;
  const auto callFrom = [&](NodeId from, ProcedureId id) {
    const Procedure& callee = program.procedures[id];
    action::Call call{id, {}, std::vector<std::optional<VariableId>>(callee.results.size())};
    for (const VariableId parameter : callee.parameters) {
      Variable argument;
      argument.range = program.variables[parameter].range;
      call.arguments.push_back(Term::of(program.addVariable(argument)));
    }
    start.edges.push_back({from, Procedure::exit, std::move(call)});
  };
  SymbolSet globals;
  for (VariableId id = 0; id < program.variables.size(); ++id)
    if (program.variables[id].isGlobal) globals.insert(id);
  for (const ProcedureId id : entries) callFrom(Procedure::entry, id);
  if (!tasks.empty()) {
    const NodeId later = start.addNode();
    const NodeId first = transform::addHavocs(start, globals, later);
    start.edges.push_back({Procedure::entry, first, action::Skip{}});
    for (const ProcedureId id : tasks) callFrom(later, id);
  }
  program.procedures.push_back(std::move(start));
  return static_cast<ProcedureId>(program.procedures.size() - 1);
}

} // namespace tickbound::driver
