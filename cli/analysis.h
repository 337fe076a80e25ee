#pragma once

#include "cli/cached_run.h"

namespace tickbound::cli {

/// Reads the sources and bounds their functions. Faults in the input end up in the report's errors.
Findings analyze(const Options& options, Console& console);

} // namespace tickbound::cli
