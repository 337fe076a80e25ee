#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Gives each function the dearest run that a search finds at the inputs of `--at`, or warns that it found
/// none. Throws InputError if no search can be made.
void addWorstInputs(results::Report& report, const Options& options, Console& console);

} // namespace tickbound::cli
