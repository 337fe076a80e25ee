#pragma once

#include "cli/console.h"

// The steps of `tickbound measure`.
namespace tickbound::cli {

ExitStatus buildWithProbes(const Options& options, Console& console);
ExitStatus copyWithProbes(const Options& options, Console& console);
ExitStatus checkRecords(const Options& options, Console& console);

} // namespace tickbound::cli
