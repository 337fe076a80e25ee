#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Reads the program, with its files parsed in workers. A crash of the parser costs one file.
driver::LoweredProgram readSources(const Options& options, Console& console);

} // namespace tickbound::cli
