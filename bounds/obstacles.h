#pragma once

#include "bounds/lone_loop.h"

namespace tickbound::bounds {

/// Finds what stands in the way of a procedure's worst case, in it or in what it calls.
class Obstacles {
public:
  /// `original` is the program before slicing, which still has all that the user wrote.
  Obstacles(Solver& solver, const Program& original, const Program& program, summary::Summaries& summaries,
            LoneLoops& loneLoops)
      : solver_(solver), original_(original), program_(program), summaries_(summaries),
        loneLoops_(loneLoops) {}

  /// Never empty. The procedure must have been summarised.
  const std::vector<Remark>& ofCost(ProcedureId procedure);
  [[nodiscard]] Remark ofLoop(ProcedureId procedure, LoopId loop);
  /// Fills the inputs of the worst case, or the obstacles.
  void addTo(summary::CalleeSummary& calleeSummary, ProcedureId procedure);
  void adopt(ProcedureId procedure, const summary::CalleeSummary& calleeSummary);

private:
  const std::optional<SymbolSet>& inputsOfWorstCase(ProcedureId procedure);
  /// Those of the ordinary runs, if all runs are such.
  const summary::ProcedureFacts& factsOf(ProcedureId procedure);
  /// The expectation that the loop's bound in ordinary runs rests on, if it has one there.
  std::optional<Remark> inExpectations(ProcedureId procedure, LoopId loop);
  std::vector<Remark> find(ProcedureId procedure);
  /// The first few in full, and for the rest a remark that names each callee.
  void addThoseOfCallees(ProcedureId procedure, std::vector<Remark>& found);
  std::vector<Remark> inUnknownInputs(ProcedureId procedure);

  Solver& solver_;
  const Program& original_;
  const Program& program_;
  summary::Summaries& summaries_;
  LoneLoops& loneLoops_;
  std::map<ProcedureId, std::optional<SymbolSet>> worstCases_;
  std::map<ProcedureId, std::vector<Remark>> known_;
};

} // namespace tickbound::bounds
