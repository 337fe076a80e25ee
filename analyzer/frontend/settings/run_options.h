#pragma once

#include "analyzer/ir/metric.h"

#include <filesystem>

namespace tickbound::frontend {

/// What a `.tickbound` file gives in place of the command line. Paths are relative to its folder.
struct RunOptions {
  std::optional<Metric> metric;
  std::vector<std::string> entries, stackUsage;
  std::string elfFile;
  /// low, normal or high
  std::string effort;
  std::optional<Rational> timeout;
  bool trustsLoopPragmas = false;
};

/// The `.tickbound` in a folder, if it has one.
std::optional<std::filesystem::path> configurationIn(const std::filesystem::path& folder);

/// None from a file with a fault, which `readConfiguration` reports.
RunOptions readRunOptions(const std::string& path);

} // namespace tickbound::frontend
