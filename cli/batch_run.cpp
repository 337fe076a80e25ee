#include "cli/batch_run.h"

#include "bounds/batches/encoding.h"

namespace tickbound::cli {

BatchRun::BatchRun(Cutting cutting, const Cache* cache, std::optional<double> timeout)
    : cutting_(std::move(cutting)), cache_(cache) {
  // From the bytes, so that the analysis sees nothing that the cache's key leaves out.
  Excerpt excerpt = decodedExcerpt(cutting_.bytes);
  stepCount_ = excerpt.steps.size();
  analyzer_.emplace(solver_, std::move(excerpt), std::optional<std::chrono::duration<double>>(timeout));
}

std::string BatchRun::next() {
  findings_.push_back(encoded(analyzer_->takeStep(findings_.size())));
  if (cache_ != nullptr && findings_.size() == stepCount_ && !solver_.budget().hasMissedDeadline())
    cache_->store(cutting_.bytes, findings_);
  return cutting_.restored(findings_.back());
}

} // namespace tickbound::cli
