#pragma once

#include "analyzer/ir/code/code.h"
#include "analyzer/ir/metric.h"

// C leaves open which call in `f(take(), give())` runs first. The net cost is the same, but not the peak.
namespace tickbound::models {

/// Lists an assumption for each expression with calls in no fixed order. Known calls must not be expanded
/// yet.
void assumeOrderOfReleases(code::Module& module);

/// Takes those assumptions back in the procedures that release nothing under the metric.
void dropIdleOrderAssumptions(Program& program, const Metric& metric);

} // namespace tickbound::models
