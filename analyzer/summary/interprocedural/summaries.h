#pragma once

#include "analyzer/ir/flow_graph.h"
#include "analyzer/summary/interprocedural/callee_summary.h"
#include "analyzer/summary/interprocedural/ordinary_runs.h"

#include <chrono>

namespace tickbound::summary {

using Seconds = std::chrono::duration<double>;

/// Sets the solver's deadline for as long as it lives.
class Deadline {
public:
  Deadline(Budget& budget, const std::optional<Seconds>& timeout);
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;
  ~Deadline() { budget_.setDeadline(std::nullopt); }

private:
  Budget& budget_;
};

/// Analyses procedures on demand, callees first, each once and in no context.
class Summaries {
public:
  Summaries(Solver& solver, const Program& program, std::optional<Seconds> timeout);

  const ProcedureFacts& factsOf(ProcedureId procedure);
  /// Null if the ordinary runs promise no better summary than all runs have.
  const OrdinaryFacts* ordinaryFactsOf(ProcedureId procedure);
  /// The same with no precondition for the sake of its results alone.
  const OrdinaryFacts* ordinaryCostOf(ProcedureId procedure);
  /// Analyses a component again, in the given contexts and with the paths to its calls.
  std::vector<ProcedureFacts> inContext(const std::vector<ProcedureId>& members,
                                        std::map<ProcedureId, Formula> contexts);
  /// Fills the summary and the tractability.
  void addTo(CalleeSummary& calleeSummary, ProcedureId procedure);
  /// Then adds what is known of its ordinary runs.
  void addOrdinaryTo(CalleeSummary& calleeSummary, ProcedureId procedure);
  /// Spares the procedure's callers its analysis.
  void adopt(ProcedureId procedure, const CalleeSummary& calleeSummary);
  [[nodiscard]] bool ranOutOfTime(ProcedureId procedure) const { return timedOut_.contains(procedure); }
  [[nodiscard]] bool isGivenUp(ProcedureId procedure) const {
    return tractabilities_.at(procedure).isGivenUp;
  }
  /// How much work the bounds on the procedure's cost are worth.
  [[nodiscard]] Allowance allowanceFor(ProcedureId procedure) const;
  [[nodiscard]] const Successors& callGraph() const { return callGraph_; }

private:
  void analyzeUpTo(ProcedureId procedure);
  [[nodiscard]] Tractability tractabilityOf(const std::vector<ProcedureId>& members) const;
  std::vector<ProcedureFacts> analyzeIfWorthwhile(const std::vector<ProcedureId>& members);
  /// The one for callers if that is at hand, else the full one.
  [[nodiscard]] const Summary& anySummaryOf(ProcedureId procedure) const;
  void condense(ProcedureId procedure);
  const Summary* ordinarySummaryOf(ProcedureId procedure);
  std::vector<OrdinaryFacts> analyzeOrdinary(const std::vector<ProcedureId>& members,
                                             const Expectations& expectations);
  /// Nothing if they could not help.
  std::optional<Expectations> expectationsOf(const std::vector<ProcedureId>& members);
  void condenseCallees(const std::vector<ProcedureId>& members);
  std::vector<ProcedureFacts> analyze(ComponentRequest request);

  Solver& solver_;
  const Program& program_;
  std::optional<Seconds> timeout_;
  Successors callGraph_;
  std::map<ProcedureId, ProcedureFacts> facts_;
  std::map<ProcedureId, Summary> forCallers_;
  std::map<ProcedureId, std::optional<OrdinaryFacts>> ordinaryFacts_, ordinaryCosts_;
  std::map<ProcedureId, std::optional<Summary>> ordinaryForCallers_;
  std::map<ProcedureId, Tractability> tractabilities_;
  std::set<ProcedureId> timedOut_;
};

} // namespace tickbound::summary
