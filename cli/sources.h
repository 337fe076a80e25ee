#pragma once

#include "cli/console.h"
#include "driver/cache.h"

namespace tickbound::cli {

struct Sources : frontend::ParsedSources {
  /// With a cache: a hash of all that was read.
  std::string digest = {};
};

/// Parses the files in workers, or takes them from the cache, which may be null.
Sources readSources(const Options& options, const driver::Cache* cache, Console& console);

/// Prints the warnings.
lowering::Lowered lowerSources(const driver::LinkedProgram& input, const std::vector<code::FunctionId>& roots,
                               Console& console);

} // namespace tickbound::cli
