#include "analyzer/lowering/ghosts/ghost_measure.h"

#include "analyzer/lowering/procedure_builder.h"

namespace tickbound::lowering {

GhostMeasure::GhostMeasure(ProcedureBuilder& builder)
    : builder_(builder), whole_(builder.whole_), emitter_(builder.emitter_), procedure_(builder.procedure_),
      number_(builder.number_), self_(builder.self_), function_(builder.function_) {}

std::vector<std::unique_ptr<GhostMeasure>> ghostMeasuresFor(ProcedureBuilder& builder) {
  std::vector<std::unique_ptr<GhostMeasure>> measures;
  for (const auto make : {linkedSizes, stringTables, stringLengths, bitCounters})
    measures.push_back(make(builder));
  return measures;
}

} // namespace tickbound::lowering
