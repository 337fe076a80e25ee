#pragma once

#include "reports/report.h"

namespace tickbound::report {

/// From the ids of an old function's inputs to those of the new one's.
using Renaming = std::map<std::string, std::string>;

/// Pairs the inputs that are one expression, but for the names of the parameters. With `keepsNames`, a name
/// that both functions have stands for the same parameter wherever it is; otherwise positions decide. An old
/// input with no partner gets an id that the new function lacks.
Renaming matchInputs(const Function& before, const Function& after, bool keepsNames);

} // namespace tickbound::report
