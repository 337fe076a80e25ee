#pragma once

#include "cli/console.h"
#include "stack/stack_table.h"

namespace tickbound::cli {

/// The steps that the metric `stack` adds to an analysis.
class StackRun {
public:
  /// Adds the linked program's frames to `program`. `routines` is null without --elf.
  StackRun(Program& program, const stack::SourceFacts& source, const stack::RoutineIndex* routines,
           const Statements& statements, bounds::StatedValues& values, const Options& options,
           Console& console);

  [[nodiscard]] const stack::StackBounds& bounds() const { return bounds_; }
  /// Of `wanted` and the procedures in the table of stacks, those whose source must be analysed.
  [[nodiscard]] std::vector<ProcedureId> toAnalyse(std::vector<ProcedureId> wanted,
                                                   const Options& options) const;
  /// Adds the table, and a broken budget for each overflow. `boundsOf` takes a procedure.
  void addTable(results::Report& report, const Program& program,
                const std::function<results::Function(ProcedureId)>& boundsOf, Console& console) const;

private:
  std::size_t procedureCount_;
  stack::StackBounds bounds_;
  std::optional<stack::StackTable> table_;
};

} // namespace tickbound::cli
