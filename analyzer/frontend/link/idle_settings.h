#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/ir/metric.h"

// A setting that has no effect is mostly misspelt, and the bounds would look as if it had been applied.
namespace tickbound::frontend {

/// For the entries that match nothing. Names must be resolved, and calls not yet expanded. A linked program
/// has functions that the sources do not name.
void warnOfIdleEntries(const code::Module& module, const Configurations& configurations,
                       bool hasLinkedProgram, std::vector<Remark>& warnings);

/// For the costs that name no metric, and so count under `ticks` alone.
void warnOfIdleCosts(const Metric& metric, const Configurations& configurations,
                     std::vector<Remark>& warnings);

/// For a `calls:` or `variable:` whose name the program does not have.
void warnOfIdleMetric(const code::Module& module, const Program& program, const Metric& metric,
                      std::vector<Remark>& warnings);

} // namespace tickbound::frontend
