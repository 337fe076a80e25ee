#pragma once

#include "cli/console.h"

namespace tickbound::cli {

/// Analyses the program again under each other metric that a budget names, and under `stack` if the
/// configuration has a linked program. Adds those verdicts, and the table of stacks, to the report.
void checkOtherMetrics(results::Report& report, const std::vector<CostBudget>& budgets,
                       const Options& options, Console& console);

} // namespace tickbound::cli
