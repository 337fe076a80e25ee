#pragma once

#include "analyzer/logic/solver.h"
#include "analyzer/summary/procedures/segments.h"

namespace tickbound {

/// The forward invariant pass: for each head, limits on its live variables, their differences and the
/// procedure's conditions. `onEntry` is over the parameters and the globals.
std::map<NodeId, Cube> findInvariants(Solver& solver, const Flow& flow, Segments& segments,
                                      const Formula& onEntry);

} // namespace tickbound
