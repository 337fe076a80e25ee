#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Carries out the command and writes its output. Throws InputError if it cannot.
ExitStatus runCommand(const Options& options, Console& console);

} // namespace tickbound::cli
