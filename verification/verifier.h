#pragma once

#include "analyzer/ir/metric.h"
#include "analyzer/smt/solver.h"
#include "bounds/results/assertion.h"
#include "verification/hull.h"
#include "verification/plan.h"

#include <chrono>

namespace tickbound::verification {

/// Answers questions about a program whose checks are marked. No answer depends on an earlier one.
class Verifier {
public:
  /// The timeout is for each method on each question.
  Verifier(const Program& program, const lowering::CheckedCode& code, Metric metric,
           std::optional<std::chrono::duration<double>> timeout, const SolverOptions& solving, Trace trace);

  /// The question's assertions, in their order, all unknown.
  [[nodiscard]] std::vector<results::Assertion> unanswered(const Question& question,
                                                           const std::string& reason) const;
  [[nodiscard]] std::vector<results::Assertion> answer(const Question& question) const;
  /// The hulls that the procedure asks for, and with `addsOutputs` those of its outputs on return.
  [[nodiscard]] std::vector<ValueHull>
  hullsIn(ProcedureId procedure, const std::set<lowering::CheckId>& hulls, bool addsOutputs) const;

private:
  const Program& program_;
  const lowering::CheckedCode& code_;
  Metric metric_;
  std::optional<std::chrono::duration<double>> timeout_;
  SolverOptions solving_;
  Trace trace_;
};

} // namespace tickbound::verification
