#pragma once

#include "cli/console.h"
#include "driver/cache.h"

namespace tickbound::cli {

/// Parses the files in workers, or takes them from the cache, which may be null.
driver::LinkedProgram readSources(const Options& options, const driver::Cache* cache, Console& console);

/// Prints the warnings.
lowering::Lowered lowerSources(const driver::LinkedProgram& input, const std::vector<code::FunctionId>& roots,
                               Console& console);

} // namespace tickbound::cli
