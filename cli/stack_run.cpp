#include "cli/stack_run.h"

#include "bounds/results/describe.h"

#include <algorithm>

namespace tickbound::cli {

StackRun::StackRun(Program& program, const stack::SourceFacts& source, const stack::RoutineIndex* routines,
                   const Statements& statements, bounds::StatedValues& values, const Options& options,
                   Console& console)
    : procedureCount_(program.procedures.size()), bounds_(program, source, routines, statements, values) {
  if (!options.functions.empty() || options.shard.index != 0) return;
  std::vector<Remark> warnings;
  for (const RecursionDepth& limit : bounds_.unusedLimits())
    warnings.push_back(
        {limit.place,
         "configuration",
         "the depth of `" + limit.function + "` is not used: no cycle of calls is broken by it",
         {},
         {}});
  if (routines != nullptr && procedureCount_ > 0)
    table_.emplace(bounds_, source, *routines, statements, warnings);
  else if (!statements.tasks.empty() || !statements.interrupts.empty() || statements.stacks.main)
    console.warning("not checked here: the stacks of tasks and interrupts; run again with --elf");
  for (const Remark& warning : warnings) console.warning(warning);
}

std::vector<ProcedureId> StackRun::toAnalyse(std::vector<ProcedureId> wanted, const Options& options) const {
  if (table_)
    std::ranges::copy_if(table_->roots(), std::back_inserter(wanted),
                         [this](NodeId id) { return id < procedureCount_; });
  if (!options.boundsLoops && options.entries.empty() && !options.solving.certifies)
    std::erase_if(wanted, [this](ProcedureId id) { return !bounds_.needsSource(id); });
  return wanted;
}

void StackRun::addTable(results::Report& report, const Program& program,
                        const std::function<results::Function(ProcedureId)>& boundsOf,
                        Console& console) const {
  if (!table_) return;
  report.stacks = table_->rows([&](NodeId id) {
    if (id < procedureCount_) return boundsOf(id);
    bounds::FunctionBounds found;
    std::optional<bounds::OpenBound> open;
    bounds_.settleNode(id, static_cast<Symbol>(program.variables.size()), found, open);
    // Code without source has no inputs, so any procedure serves to describe it.
    return results::describe(program, 0, found, open);
  });
  for (const results::StackUse& use : report.stacks) {
    if (!use.size) continue;
    auto owner = std::ranges::find(report.functions, use.function, &results::Function::name);
    if (owner == report.functions.end() && use.kind == "main")
      owner = std::ranges::find(report.functions, "main", &results::Function::name);
    if (owner != report.functions.end())
      owner->budgets.push_back(use.verdict());
    else if (use.mayOverflow())
      console.error({use.place, "", use.verdict().message, "", {}});
  }
}

} // namespace tickbound::cli
