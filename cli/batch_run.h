#pragma once

#include "bounds/analyzer.h"
#include "bounds/batches/whole_program.h"
#include "cli/cache.h"

namespace tickbound::cli {

/// Takes the steps of one batch, in a worker, and keeps their findings in the cache.
class BatchRun {
public:
  /// `cache` may be null.
  BatchRun(Cutting cutting, const Cache* cache, std::optional<double> timeout);

  /// The encoded finding of the next step, with the numbers of the whole program.
  std::string next();

private:
  Cutting cutting_;
  Solver solver_;
  const Cache* cache_;
  std::optional<Analyzer> analyzer_;
  Cache::Results findings_;
  std::size_t stepCount_ = 0;
};

} // namespace tickbound::cli
