#include "driver/batches/whole_program.h"
#include "analyzer/transform/counters.h"
#include "analyzer/transform/large_cycles.h"
#include "analyzer/transform/repeated_calls.h"
#include "analyzer/transform/slicing.h"

namespace tickbound::driver {
namespace {

Program prepared(Program program) {
  transform::shareResultsOfRepeatedCalls(program);
  transform::addLoopCounters(program);
  return program;
}

} // namespace

WholeProgram::WholeProgram(Program program, std::optional<ProcedureId> entry)
    : entry_(entry), original_(prepared(std::move(program))), hubs_(transform::breakLargeCycles(original_)),
      slices_(transform::specialisedSlices(original_)), originalCalls_(callGraphOf(original_)),
      slicedCalls_(callGraphOf(sliced_)), inliner_(sliced_) {
  if (entry) contextGlobals_ = bounds::contextGlobalsOf(sliced_);
}

std::vector<Remark> WholeProgram::assumptionsOf(ProcedureId procedure) const {
  return assumptionsFrom(original_, originalCalls_, procedure);
}

std::set<FunctionIdentity> WholeProgram::behindBrokenCycles() const {
  if (!entry_) return {};
  const std::vector<bool> isReached = reachedFrom(originalCalls_, {*entry_});
  Successors calls = originalCalls_;
  std::vector<ProcedureId> hidden;
  for (const auto& [outline, hub] : hubs_) {
    calls[outline].push_back(hub);
    if (isReached[outline]) hidden.push_back(hub);
  }
  std::set<FunctionIdentity> functions;
  for (const auto& members : componentsOf(calls, hidden))
    for (const ProcedureId member : members) functions.insert(identityOf(original_.procedures[member]));
  return functions;
}

} // namespace tickbound::driver
