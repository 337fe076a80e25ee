#pragma once

#include "driver/batches/encoded_batch.h"

namespace tickbound::driver {

/// Gathers what the batches in context have found by function: the largest figure among its procedures.
class FiguresByFunction {
public:
  FiguresByFunction(const Program& program, const SummaryStore& store);

  /// Sets the figures of the function and of its loops. A loop that no run reaches is never executed.
  void fill(const Procedure& procedure, bounds::FunctionBounds& bounds) const;

private:
  std::map<FunctionIdentity, bounds::FiguresInContext> figures_;
  bool isCertified_ = true;
};

/// Stands for what a batch in context would have found, had its worker not failed.
bounds::ContextFindings unknownFiguresOf(const Batch& batch);

} // namespace tickbound::driver
