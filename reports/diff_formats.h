#pragma once

#include "bounds/checks/diff.h"

namespace tickbound::reports {

/// Functions that stayed equal are only counted, except in JSON.
std::string toText(const checks::Diff& diff, bool hasColour);
std::string toJson(const checks::Diff& diff);
std::string toMarkdown(const checks::Diff& diff);

} // namespace tickbound::reports
