#include "cli/run_cache.h"

namespace tickbound::cli {

RunCache::RunCache(const Options& options, Console& console)
    : limit_(std::uintmax_t{options.cacheLimit} << 20U) {
  // What comes from the cache leaves no trace.
  if (!options.cacheFolder || !options.topics.empty() || options.smtLibFolder) return;
  if (const auto fault = cache_.emplace(*options.cacheFolder).faultOfStoring())
    console.warning("the cache will keep nothing of this run: " + *fault);
}

RunCache::~RunCache() {
  if (cache_) cache_->evictDownTo(limit_);
}

} // namespace tickbound::cli
