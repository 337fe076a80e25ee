#pragma once

#include "analyzer/ir/metric.h"
#include "analyzer/ir/statements.h"

namespace tickbound::driver {

/// In an instrumented program, gives each function whose cost the configuration replaces a body with that
/// cost, which may write all that the real one may.
void replaceBodies(Program& program, const std::vector<StatedCost>& costs, const Metric& metric,
                   std::vector<Remark>& errors);

} // namespace tickbound::driver
