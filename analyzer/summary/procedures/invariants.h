#pragma once

#include "analyzer/smt/solver.h"
#include "analyzer/summary/procedures/segments.h"

namespace tickbound::summary {

/// The forward invariant pass: for each head, limits on its live variables, their differences and the
/// procedure's conditions. `onEntry` is over the parameters and the globals.
std::map<NodeId, Cube> findInvariants(Solver& solver, const AnnotatedGraph& flow, Segments& segments,
                                      const Formula& onEntry);

} // namespace tickbound::summary
