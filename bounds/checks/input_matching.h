#pragma once

#include "bounds/results/report.h"

namespace tickbound::checks {

/// From the ids of an old function's inputs to those of the new one's.
using Renaming = std::map<std::string, std::string>;

/// Pairs the inputs that are one expression, but for the names of the parameters. With `keepsNames`, a name
/// that both functions have stands for the same parameter wherever it is; otherwise positions decide. An old
/// input with no partner gets an id that the new function lacks.
Renaming matchInputs(const results::Function& before, const results::Function& after, bool keepsNames);

} // namespace tickbound::checks
