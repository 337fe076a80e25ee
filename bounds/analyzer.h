#pragma once

#include "analyzer/logic/solver.h"
#include "bounds/excerpt.h"

#include <chrono>

namespace tickbound {

/// Takes the steps of an excerpt, summarising each procedure once. For the same findings in every run, take
/// the steps in their order.
class Analyzer {
public:
  /// The timeout is per function. Without it only deterministic work budgets apply.
  Analyzer(Solver& solver, Excerpt excerpt, std::optional<std::chrono::duration<double>> timeout);
  Analyzer(const Analyzer&) = delete;
  Analyzer& operator=(const Analyzer&) = delete;
  ~Analyzer();

  /// Bounds come without their assumptions.
  Finding takeStep(std::size_t index);

private:
  class State;
  std::unique_ptr<State> state_;
};

} // namespace tickbound
