#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Reads the sources and bounds their functions. Faults in the input end up in the report's errors.
results::Report analyze(const Options& options, Console& console);

} // namespace tickbound::cli
