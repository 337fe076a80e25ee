#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::transform {

/// Keeps the chosen edges, the writes that flow into them, and the conditions on the values on that way. All
/// other conditions and writes become skips, which only adds runs. The procedure must have no call, and no
/// edge that its entry does not reach.
void thinOut(Procedure& procedure, const std::vector<std::size_t>& chosen);

/// Removes the nodes from which only skips lead on, all to one node. The runs stay the same. The procedure
/// must have no edge that its entry does not reach.
void bypassSkips(Procedure& procedure);

/// The same for any procedure: the edges that its entry does not reach go first.
Procedure compacted(Procedure procedure);

/// The variables that are only ever set to 0 or 1. Such a value stands for the condition before its write.
SymbolSet flagsOf(const Procedure& procedure);

} // namespace tickbound::transform
