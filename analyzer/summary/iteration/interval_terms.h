#pragma once

#include "analyzer/summary/iteration/abstraction.h"

namespace tickbound::summary {

/// Affine terms t for which the change of max(0, t) may say more than the changes of the variables do, the
/// likeliest first. They come from the conditions of the loop and of what it contains. The abstraction must
/// have its guards.
std::vector<Term> intervalArguments(const LoopBody& body, const Abstraction& abstraction);

/// Where the body takes a counter modulo a constant: a rounded quotient that steps on the dearest turns.
std::optional<Term> periodicPotential(LoopBody& body);

} // namespace tickbound::summary
