#pragma once

#include "reports/report.h"

namespace tickbound::report {

/// One page that needs no network, with the source files that can still be read.
std::string toHtml(const Report& report);

} // namespace tickbound::report
