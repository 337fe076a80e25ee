#pragma once

#include "cli/options.h"

namespace tickbound::cli {

/// Takes from the configuration each option that the command line, as `isGiven` tells, has left out.
void addConfiguredOptions(Options& options, const std::function<bool(const std::string&)>& isGiven);

/// Also chooses the configured frames if the metric is `stack`, and the command line gives none.
void setMetric(Options& options, const Metric& metric);

} // namespace tickbound::cli
