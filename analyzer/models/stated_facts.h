#pragma once

#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/ir/code/code.h"
#include "analyzer/ir/metric.h"

namespace tickbound::models {

/// Writes into the code the configuration's limits on loops, ranges of fields, and halts. Names must be
/// resolved, and calls not yet expanded. Warns of the entries that match nothing.
void addStatedFacts(code::Module& module, const frontend::Configurations& configurations, bool countsStack,
                    std::vector<Remark>& warnings);

/// If the metric is `calls:` with a pointer, charges each call through it, and returns whether there is one.
bool chargePointerCalls(code::Module& module, const Metric& metric);

} // namespace tickbound::models
