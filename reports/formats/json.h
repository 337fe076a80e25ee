#pragma once

#include "reports/report.h"

namespace tickbound::report {

/// The format of docs/report.schema.json.
std::string toJson(const Report& report);

/// Throws InputError for a text that is cut short, is no report, or has a newer format.
Report fromJson(std::string_view text);

} // namespace tickbound::report
