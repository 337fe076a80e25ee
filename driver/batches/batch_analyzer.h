#pragma once

#include "analyzer/smt/solver.h"
#include "driver/batches/batch_input.h"

#include <chrono>

namespace tickbound::driver {

/// Takes the steps of a batch, summarising each procedure once. For the same findings in every run, take
/// the steps in their order.
class BatchAnalyzer {
public:
  /// The timeout is per function. Without it only deterministic work budgets apply.
  BatchAnalyzer(Solver& solver, BatchInput input, std::optional<std::chrono::duration<double>> timeout);
  BatchAnalyzer(const BatchAnalyzer&) = delete;
  BatchAnalyzer& operator=(const BatchAnalyzer&) = delete;
  ~BatchAnalyzer();

  /// Bounds come without their assumptions.
  Finding takeStep(std::size_t index);

private:
  class State;
  std::unique_ptr<State> state_;
};

} // namespace tickbound::driver
