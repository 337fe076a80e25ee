#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// A bound on one line: its formula, or else its most telling case, or else "none found".
std::string headline(const Bound& bound);

/// "n - i when i <= n"
std::string caseText(const Case& item);

/// A case that depends on the inputs says more than one in which a loop is skipped.
const Case& mostTelling(const std::vector<Case>& cases);

} // namespace tickbound::results
