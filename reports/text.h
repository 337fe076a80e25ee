#pragma once

#include "bounds/results/headline.h"

namespace tickbound::reports {

struct TextOptions {
  bool hasColour = false;
  bool showsCases = false;
  bool showsLoops = false;
  bool showsAssumptions = false;
  bool showsObstacles = false;
};

/// The functions' bounds, for a person. Errors are left to the caller, who has another stream for them.
std::string toText(const results::Report& report, const TextOptions& options);

/// One line that counts the functions with and without a worst case.
std::string summary(const results::Report& report);

} // namespace tickbound::reports
