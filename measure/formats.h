#pragma once

#include "measure/evidence.h"

namespace tickbound::measure {

std::string toText(const std::vector<Evidence>& evidence, bool hasColour);
std::string toJson(const std::vector<Evidence>& evidence, const std::string& metric);

/// One for each broken bound.
std::vector<Remark> breaches(const std::vector<Evidence>& evidence);

} // namespace tickbound::measure
