#pragma once

#include "measure/evidence.h"

namespace tickbound::measure {

std::string toText(const std::vector<Evidence>& evidence, bool hasColour);
std::string toJson(const std::vector<Evidence>& evidence, const std::string& metric);
/// The report's page, with the runs on its plots.
std::string toHtml(const std::vector<Evidence>& evidence, const results::Report& report);

/// One for each broken bound.
std::vector<Remark> breaches(const std::vector<Evidence>& evidence);

} // namespace tickbound::measure
