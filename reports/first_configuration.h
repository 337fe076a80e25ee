#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// A commented `.tickbound` whose budgets the report's functions just keep, with suggestions for those that
/// have no closed bound.
std::string firstConfiguration(const results::Report& report);

} // namespace tickbound::reports
