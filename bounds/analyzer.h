#pragma once

#include "bounds/bound.h"
#include "bounds/schedule.h"

#include <chrono>

namespace tickbound {

struct AnalysisOptions {
  /// Per function. Without it only deterministic work budgets apply.
  std::optional<std::chrono::duration<double>> timeout;
  /// Asks for the figures in context.
  std::optional<ProcedureId> entry;
  /// Whether to fill `FunctionBounds::loops`.
  bool boundsLoops = true;
};

/// Bounds the procedures of an instrumented program, summarising each callee once.
///
/// The solver's answers depend on what it was asked before. For the same results whatever the number of
/// workers, fork a process for each batch of the schedule from an Analyzer that has only adopted digests.
class Analyzer {
public:
  Analyzer(Program program, const AnalysisOptions& options);
  Analyzer(const Analyzer&) = delete;
  Analyzer& operator=(const Analyzer&) = delete;
  ~Analyzer();

  /// Procedures and variables keep their ids.
  [[nodiscard]] const Program& program() const;
  [[nodiscard]] Schedule scheduleFor(const std::vector<ProcedureId>& wanted) const;
  FunctionBounds bound(ProcedureId procedure);
  /// All that callers need of the procedure, as printable text.
  std::string digestOf(ProcedureId procedure);
  /// Spares the callers the procedure's analysis.
  void adopt(ProcedureId procedure, const std::string& digest);

private:
  class State;
  std::unique_ptr<State> state_;
};

} // namespace tickbound
