#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// The format of docs/report.schema.json.
std::string toJson(const results::Report& report);

/// Throws InputError for a text that is cut short, is no report, or has a newer format.
results::Report fromJson(std::string_view text);

} // namespace tickbound::reports
