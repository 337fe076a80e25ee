#pragma once

#include "analyzer/frontend/frontend.h"
#include "driver/cache.h"

namespace tickbound::driver {

/// Keeps what a file parses to, for as long as its command, its headers and the places where a header was
/// sought in vain stay as they are.
class ParseCache {
public:
  explicit ParseCache(const Cache& cache) : cache_(cache) {}

  std::optional<std::string> find(const frontend::ParseJob& job);
  /// Runs the job, and keeps its result.
  std::string run(const frontend::ParseJob& job);

private:
  const std::string& fingerprintOf(const std::string& path);

  const Cache& cache_;
  /// Most headers serve many files.
  std::map<std::string, std::string> fingerprints_;
};

} // namespace tickbound::driver
