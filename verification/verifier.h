#pragma once

#include "analyzer/program/metric.h"
#include "verification/assertion.h"
#include "verification/hull.h"
#include "verification/plan.h"

#include <chrono>

namespace tickbound {

/// Answers questions about a program whose checks are marked. No answer depends on an earlier one.
class Verifier {
public:
  /// The timeout is for each method on each question.
  Verifier(const Program& program, const CheckedCode& code, Metric metric,
           std::optional<std::chrono::duration<double>> timeout);

  /// The question's assertions, in their order, all unknown.
  [[nodiscard]] std::vector<Assertion> unanswered(const Question& question, const std::string& reason) const;
  [[nodiscard]] std::vector<Assertion> answer(const Question& question) const;
  /// The hulls that the procedure asks for, and with `addsOutputs` those of its outputs on return.
  [[nodiscard]] std::vector<ValueHull> hullsIn(ProcedureId procedure, const std::set<CheckId>& hulls,
                                               bool addsOutputs) const;

private:
  const Program& program_;
  const CheckedCode& code_;
  Metric metric_;
  std::optional<std::chrono::duration<double>> timeout_;
};

} // namespace tickbound
