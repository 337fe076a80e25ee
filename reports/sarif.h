#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// SARIF 2.1.0 with the properties that GitHub code scanning requires: a warning for each obstacle and an
/// error for each broken budget. Paths below the working directory become relative. Fingerprints and
/// `automationDetails` are left to the uploader, which keeps any that it finds in place of its own.
std::string toSarif(const results::Report& report);

} // namespace tickbound::reports
