#pragma once

#include "reports/checks/diff.h"

namespace tickbound::report {

/// Functions that stayed equal are only counted, except in JSON.
std::string toText(const Diff& diff, bool hasColour);
std::string toJson(const Diff& diff);
std::string toMarkdown(const Diff& diff);

} // namespace tickbound::report
