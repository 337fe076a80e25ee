#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// One page that needs no network, with the source files that can still be read.
std::string toHtml(const results::Report& report);

} // namespace tickbound::reports
