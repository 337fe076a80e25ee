#pragma once

#include "analyzer/ir/program.h"

// The cost of one turn of a loop, from the costs of the edges.
namespace tickbound::bounds {

/// Nothing where `dearestPath` gives nothing.
std::optional<Term> dearestTurn(const Procedure& procedure, LoopId loop, const std::vector<Term>& edgeCosts,
                                const std::function<Term(LoopId)>& executionsOf);

/// No edge may cost less than 0. `leastExecutions` is per entry, for the loops inside.
Rational cheapestTurn(const Procedure& procedure, LoopId loop, const std::vector<Rational>& edgeCosts,
                      const std::map<LoopId, Rational>& leastExecutions);

} // namespace tickbound::bounds
