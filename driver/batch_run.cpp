#include "driver/batch_run.h"

namespace tickbound::driver {

BatchRun::BatchRun(EncodedBatch encodedBatch, const Cache* cache, std::optional<double> timeout,
                   const Trace& trace)
    : batch_(std::move(encodedBatch)), cache_(cache) {
  // From the parcels, so that the analysis sees nothing that the cache's key leaves out.
  BatchInput input = batch_.decoded();
  stepCount_ = input.steps.size();
  solver_.emplace(input.options.solving, trace);
  analyzer_.emplace(*solver_, std::move(input), std::optional<std::chrono::duration<double>>(timeout));
}

std::string BatchRun::next() {
  Parcel finding = packed(analyzer_->takeStep(findings_.size()));
  findings_.push_back(encoded(finding));
  if (cache_ != nullptr && findings_.size() == stepCount_ && !solver_->budget().hasMissedDeadline())
    cache_->store(batch_.key(), findings_);
  return encoded(batch_.restored(std::move(finding)));
}

} // namespace tickbound::driver
