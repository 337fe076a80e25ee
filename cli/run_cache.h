#pragma once

#include "cli/console.h"
#include "driver/cache.h"

namespace tickbound::cli {

/// The cache that the options name, if any, for the length of one run. At its end it evicts.
class RunCache {
public:
  RunCache(const Options& options, Console& console);
  RunCache(const RunCache&) = delete;
  RunCache& operator=(const RunCache&) = delete;
  ~RunCache();

  /// Null if there is none.
  [[nodiscard]] const driver::Cache* get() const { return cache_ ? &*cache_ : nullptr; }

private:
  std::optional<driver::Cache> cache_;
  std::uintmax_t limit_;
};

} // namespace tickbound::cli
