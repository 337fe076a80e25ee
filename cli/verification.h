#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Reads the sources and checks their assertions. Faults in the input, and crashes, end up in the report's
/// errors.
results::Report verify(const Options& options, Console& console);

} // namespace tickbound::cli
