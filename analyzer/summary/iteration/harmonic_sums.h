#pragma once

#include "analyzer/summary/iteration/growth.h"

namespace tickbound::summary {

/// A bound on the cost of `symbols::turns` turns, where each costs about n/i for another i, as in a sieve.
std::optional<Term> harmonicSum(LoopBody& body, Growth& growth);

} // namespace tickbound::summary
