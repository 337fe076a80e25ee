#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::lowering {

/// Who may read the globals of a procedure, besides its own edges.
struct GlobalUses {
  /// The metric counts each write of these.
  SymbolSet watched;
  SymbolSet byCallers;
  std::map<ProcedureId, SymbolSet> byCallee;
};

/// Turns into `Skip` each havoc whose value nothing can read. A store through an unknown pointer havocs every
/// cell that it may hit, so these are most of the edges of a large function.
void dropDeadHavocs(Procedure& procedure, const GlobalUses& uses);

} // namespace tickbound::lowering
