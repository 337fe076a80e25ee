#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/transitions/transition.h"

namespace tickbound::summary {

/// If the first result has no more bits than an argument says, as that of `read_bits(count)` has: that it is
/// below 2^count, unless it is one code of failure. A call with a constant count so gets a constant limit.
/// The formula is over the arguments, and the result as it is on return.
Formula widthOfResult(Solver& solver, const Transition& returning);

} // namespace tickbound::summary
