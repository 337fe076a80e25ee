#pragma once

#include "cli/console.h"
#include "driver/cache.h"

namespace tickbound::cli {

/// Makes the report of a linked program. The cache may be null.
using ReportMaker = results::Report (*)(driver::LinkedProgram, const driver::Cache*, const Options&,
                                        Console&);

struct Findings {
  results::Report report;
  /// Those of all metrics.
  std::vector<CostBudget> budgets;
};

/// Reads the sources and makes their report, with the cache that the options name. If neither the command
/// line nor what it reads has changed, the whole report comes from there.
Findings reportOfSources(ReportMaker make, const Options& options, Console& console);

} // namespace tickbound::cli
