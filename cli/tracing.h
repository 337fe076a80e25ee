#pragma once

#include "cli/options.h"

namespace tickbound::cli {

/// Sends the topics of the options to standard error, and queries to their folder. Throws InputError if that
/// folder cannot be made.
Trace traceFor(const Options& options);

} // namespace tickbound::cli
