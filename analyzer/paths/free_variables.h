#pragma once

#include "analyzer/paths/expression.h"

namespace tickbound::paths {

/// Rewrites the system `variable i = rightSides[i]` into one with the same least solution in which
/// variables occur under stars alone (ICRA, algorithm 4.13). Each right side must be a projection. Linear
/// recursion leaves no variable at all.
std::vector<PathExpression> eliminateFreeVariables(PathExpressions& expressions,
                                                   std::vector<PathExpression> rightSides);

} // namespace tickbound::paths
