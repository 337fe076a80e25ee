#pragma once

#include "analyzer/smt/solver.h"
#include "driver/program_reader.h"

// The stages of the analysis as text, as far as the trace shows them. The analysis is run apart for this.
namespace tickbound::driver {

/// Three-address code and points-to facts. `functions` are as `--function` names them; none means all.
void dumpModule(const LinkedProgram& input, const std::vector<code::FunctionId>& wanted, const Trace& trace);

/// Flow graphs, path expressions and summaries.
void dumpProgram(const Program& program, const std::vector<ProcedureId>& wanted, const SolverOptions& solving,
                 const Trace& trace);

} // namespace tickbound::driver
