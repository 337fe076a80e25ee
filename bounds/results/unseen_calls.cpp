#include "bounds/results/unseen_calls.h"

#include "analyzer/ir/flow_graph.h"
#include "bounds/results/evaluate.h"

namespace tickbound::results {

UnseenCalls::UnseenCalls(const Program& program, ProcedureId entry) {
  const Callers least =
      leavesProgram(program, callGraphOf(program), entry) ? Callers::UnknownCode : Callers::Environment;
  for (const Procedure& procedure : program.procedures) isEntered_.push_back(procedure.callers >= least);
}

void UnseenCalls::weaken(ProcedureId id, Function& function) const {
  if (!isEntered_[id]) return;
  function.inContext = valueAt(function.worstCase(), Side::Upper, {});
  for (Loop& loop : function.loops) loop.inContext = valueAt(loop.executions.upper, Side::Upper, {});
}

} // namespace tickbound::results
