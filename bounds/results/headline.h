#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// Its headline, or else that there is none.
std::string worstCaseText(const Bound& worstCase);

/// Any other bound on one line: its formula, or else its most telling case, or else "none found".
std::string boundText(const Bound& bound);

/// "n - i when i <= n"
std::string caseText(const Case& item);

/// A case that depends on the inputs says more than one in which a loop is skipped.
const Case& mostTelling(const std::vector<Case>& cases);

/// "O(n)", or "O(n), conditional", or "open, of degree 2", or "no bound".
std::string growthLabel(const Bound& worstCase);

/// Whether a constant in it is as large as the limit of a 32-bit type, so that it says little.
bool restsOnTypeWidth(const BoundFormula& formula);

} // namespace tickbound::results
