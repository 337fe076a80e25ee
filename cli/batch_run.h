#pragma once

#include "bounds/analyzer.h"
#include "bounds/batches/whole_program.h"
#include "cli/cache.h"

namespace tickbound::cli {

/// The steps of one batch, in a worker: taken from the cache, or analysed and then kept there.
class BatchRun {
public:
  /// The solver must be unused. `cache` may be null.
  BatchRun(Cutting cutting, Solver& solver, const Cache* cache, std::optional<double> timeout);

  /// The encoded finding of the next step, with the numbers of the whole program.
  std::string next();
  [[nodiscard]] bool isFromCache() const { return !analyzer_; }

private:
  Cutting cutting_;
  Solver& solver_;
  const Cache* cache_;
  std::optional<Analyzer> analyzer_;
  Cache::Results findings_;
  std::size_t stepCount_ = 0;
  std::size_t taken_ = 0;
};

} // namespace tickbound::cli
