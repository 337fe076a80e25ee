#pragma once

#include "analyzer/summary/interprocedural/summaries.h"
#include "analyzer/transform/inlining.h"
#include "bounds/bound.h"

namespace tickbound::bounds {

/// What the slices of one loop show.
struct LoneLoop {
  Bound upper;
  /// From the ordinary runs of a slice, if its procedure has none; and the expectation that they rest on.
  std::vector<Case> ordinaryCases;
  std::optional<Remark> expectation;
  bool ends = false;
  /// The lines and the targets of the assignments that were not proved to stay within their range.
  std::set<std::pair<unsigned, VariableId>> wraps;
};

/// Bounds loops on coarser and so smaller slices of their procedures: a large function can use up the work
/// budget, and that loses the bounds of even its simplest loops.
class LoneLoops {
public:
  /// `program` has its loop counters, and `summaries` are its own.
  LoneLoops(Solver& solver, const Program& program, summary::Summaries& summaries,
            std::optional<summary::Seconds> timeout)
      : solver_(solver), program_(program), summaries_(summaries), timeout_(timeout), inliner_(program),
        slice_{program.variables, {}} {}

  const LoneLoop& of(ProcedureId procedure, LoopId loop);

private:
  LoneLoop search(ProcedureId procedure, LoopId loop);
  summary::ProcedureFacts addFindingsOfSlice(LoneLoop& found, bool isFinest);
  void addOrdinaryRunsOfSlice(LoneLoop& found, const summary::ProcedureFacts& general);

  Solver& solver_;
  const Program& program_;
  summary::Summaries& summaries_;
  std::optional<summary::Seconds> timeout_;
  transform::Inliner inliner_;
  /// The procedure that was last asked about, without its calls.
  std::optional<std::pair<ProcedureId, Procedure>> flat_;
  /// The program's variables, with the present slice as the only procedure.
  Program slice_;
  std::map<std::pair<ProcedureId, LoopId>, LoneLoop> known_;
};

/// Whether it says more than where the count is 0.
bool isTelling(const Bound& bound);

} // namespace tickbound::bounds
