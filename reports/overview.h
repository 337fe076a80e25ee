#pragma once

#include "bounds/results/report.h"
#include "reports/terminal.h"

namespace tickbound::reports {

/// Whether the report has too many functions to be read through.
bool isProject(const results::Report& report);

/// How the text for a project opens: the summary, the dearest functions and the commonest causes. Empty for
/// a smaller report.
std::string overview(const results::Report& report, Terminal& terminal);

} // namespace tickbound::reports
