#pragma once

#include "reports/report.h"

namespace tickbound::report {

struct TextOptions {
  bool hasColour = false;
  bool showsCases = false;
  bool showsLoops = false;
  bool showsAssumptions = false;
};

/// The functions' bounds, for a person. Errors are left to the caller, who has another stream for them.
std::string toText(const Report& report, const TextOptions& options);

/// A bound on one line: its formula, or else its most telling case, or else "none found".
std::string headline(const Bound& bound);

/// One line that counts the functions with and without a worst case.
std::string summary(const Report& report);

} // namespace tickbound::report
