#pragma once

#include "analyzer/program/metric.h"
#include "verification/assertion.h"
#include "verification/hull.h"
#include "verification/plan.h"

#include <chrono>

namespace tickbound {

class Solver;

/// Answers questions about a program whose checks are marked. As with `Analyzer`, fork a process from an
/// unused one for each question, for the same answers whatever the number of workers.
class Verifier {
public:
  /// The timeout is for each method on each question.
  Verifier(const Program& program, const CheckedCode& code, Metric metric,
           std::optional<std::chrono::duration<double>> timeout);
  Verifier(const Verifier&) = delete;
  Verifier& operator=(const Verifier&) = delete;
  ~Verifier();

  /// The question's assertions, in their order, all unknown.
  [[nodiscard]] std::vector<Assertion> unanswered(const Question& question, const std::string& reason) const;
  std::vector<Assertion> answer(const Question& question);
  /// The hulls that the procedure asks for, and with `addsOutputs` those of its outputs on return.
  std::vector<ValueHull> hullsIn(ProcedureId procedure, const std::set<CheckId>& hulls, bool addsOutputs);

private:
  const Program& program_;
  const CheckedCode& code_;
  Metric metric_;
  std::optional<std::chrono::duration<double>> timeout_;
  std::unique_ptr<Solver> solver_;
};

} // namespace tickbound
