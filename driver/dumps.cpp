#include "driver/dumps.h"
#include "analyzer/ir/code/listing.h"
#include "analyzer/pointsto/analysis.h"
#include "analyzer/pointsto/listing.h"
#include "analyzer/summary/interprocedural/summaries.h"
#include "analyzer/summary/procedures/listing.h"

namespace tickbound::driver {

void dumpModule(const LinkedProgram& input, const std::vector<code::FunctionId>& wanted, const Trace& trace) {
  if (!trace.shows(Topic::Code) && !trace.shows(Topic::PointsTo)) return;
  const code::Module& module = input.module;
  pointsto::Analysis analysis(module, input.confinesCallbacks());
  for (const code::FunctionId id : wanted) {
    if (trace.shows(Topic::Code)) trace.note(Topic::Code, code::listingOf(module, module.functions[id]));
    if (trace.shows(Topic::PointsTo))
      trace.note(Topic::PointsTo, pointsto::listingOf(analysis.completed(analysis.instanceFor(id))));
  }
}

void dumpProgram(const Program& program, const std::vector<ProcedureId>& wanted, const SolverOptions& solving,
                 const Trace& trace) {
  if (trace.topics.empty()) return;
  Solver solver(solving);
  summary::Summaries summaries(solver, program, std::nullopt);
  for (const ProcedureId id : wanted) {
    const Procedure& procedure = program.procedures[id];
    if (trace.shows(Topic::Graph)) trace.note(Topic::Graph, toString(program, procedure));
    if (trace.shows(Topic::Dot)) trace.note(Topic::Dot, toDot(program, procedure));
    if (trace.shows(Topic::Paths)) trace.note(Topic::Paths, summary::pathsOf(program, id));
    if (trace.shows(Topic::Summaries))
      trace.note(Topic::Summaries, summary::listingOf(program, id, summaries.factsOf(id).summary));
  }
}

} // namespace tickbound::driver
