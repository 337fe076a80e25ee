#pragma once

#include "analyzer/summary/interprocedural/summaries.h"

// The figures in context go down the call graph: each component is analysed again under what holds at all
// calls of it, and says what holds at its own calls.
namespace tickbound::bounds {

/// What holds of the arguments and the globals at some calls of a procedure.
struct CallContext {
  ProcedureId callee = 0;
  Formula holds;
};

/// The globals that a procedure or its callees read, as many as a context limits.
struct ContextGlobals {
  ProcedureId procedure = 0;
  std::vector<VariableId> globals;
};

/// Over all runs from the entry function, with globals starting at their initial values.
struct FiguresInContext {
  ProcedureId procedure = 0;
  std::optional<Rational> worstCase;
  /// For each loop, the most executions of its body per entry.
  std::vector<std::optional<Rational>> loops;
};

struct ContextQuestion {
  /// Of one component, in order.
  std::vector<ProcedureId> members;
  /// The calls from outside it.
  std::vector<CallContext> calls;
  /// For the members and for their callees.
  std::vector<ContextGlobals> globals;
};

struct ContextFindings {
  /// Empty if no run reaches the component.
  std::vector<FiguresInContext> figures;
  /// The calls that leave it.
  std::vector<CallContext> calls;
  bool isCertified = false;
};

/// By procedure.
std::vector<ContextGlobals> contextGlobalsOf(const Program& program);

/// The one call with which a run starts.
CallContext startOf(const Program& program, const ContextGlobals& entry);

ContextFindings analyzeInContext(Solver& solver, const Program& program, summary::Summaries& summaries,
                                 const ContextQuestion& question,
                                 const std::optional<summary::Seconds>& timeout);

} // namespace tickbound::bounds
