#include "driver/batch_run.h"

#include "driver/batches/encoding.h"

namespace tickbound::driver {

BatchRun::BatchRun(EncodedBatch encodedBatch, const Cache* cache, std::optional<double> timeout,
                   const Trace& trace)
    : batch_(std::move(encodedBatch)), cache_(cache) {
  // From the bytes, so that the analysis sees nothing that the cache's key leaves out.
  BatchInput input = decodedInput(batch_.bytes);
  stepCount_ = input.steps.size();
  solver_.emplace(input.options.solving, trace);
  analyzer_.emplace(*solver_, std::move(input), std::optional<std::chrono::duration<double>>(timeout));
}

std::string BatchRun::next() {
  findings_.push_back(encoded(analyzer_->takeStep(findings_.size())));
  if (cache_ != nullptr && findings_.size() == stepCount_ && !solver_->budget().hasMissedDeadline())
    cache_->store(batch_.bytes, findings_);
  return batch_.restored(findings_.back());
}

} // namespace tickbound::driver
