#pragma once

#include "driver/batches/batch_analyzer.h"
#include "driver/batches/encoded_batch.h"
#include "driver/cache.h"

namespace tickbound::driver {

/// Takes the steps of one batch, in a worker, and keeps their findings in the cache.
class BatchRun {
public:
  /// `cache` may be null.
  BatchRun(EncodedBatch encodedBatch, const Cache* cache, std::optional<double> timeout, const Trace& trace);

  /// The encoded parcel of the next step's finding, with the numbers of the whole program.
  std::string next();

private:
  EncodedBatch batch_;
  std::optional<Solver> solver_;
  const Cache* cache_;
  std::optional<BatchAnalyzer> analyzer_;
  Cache::Results findings_;
  std::size_t stepCount_ = 0;
};

} // namespace tickbound::driver
