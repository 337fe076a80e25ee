#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::lowering {

/// Gives each web of definitions and uses of these locals a variable of its own. The slicer keeps or drops a
/// variable as a whole, so it can then drop what is only computed for callers. The web at the entry keeps the
/// variable.
void splitLiveRanges(Program& program, Procedure& procedure, const SymbolSet& locals);

} // namespace tickbound::lowering
