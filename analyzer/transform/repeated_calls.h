#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Where a call repeats one just before it, as in `while (left >= size(x)) left -= size(x)`, and its results
/// follow from its arguments, lets it take the earlier results. A summary is seldom exact enough to show that
/// they agree. The call itself stays, for its cost.
void shareResultsOfRepeatedCalls(Program& program);

} // namespace tickbound::transform
