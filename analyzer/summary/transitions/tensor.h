#pragma once

#include "analyzer/summary/transitions/transition.h"

// The tensor product of ICRA, section 4.2. A tensored transition leads from the two ends of an outer
// activation to the two ends of an inner one: plain symbols hold the states on entry and run forward, and
// mirror symbols hold the states on exit and run backward. The cost is not doubled, since its changes
// commute.
namespace tickbound::summary {

/// The inverse relation, except that it adds the same to the cost.
Transition transposed(const Transition& transition);

/// The tensor product of `before` and the transpose of `after`.
Transition coupled(const Transition& before, const Transition& after);

/// `inner`, surrounded as the tensored transition says: `detensored(x, coupled(a, b))` is a, x, b in a row.
Transition detensored(const Transition& inner, const Transition& tensored);

/// A procedure's summary from the paths through it: its locals start unknown and are not seen afterwards.
Transition projected(const Transition& transition, const SymbolFilter& isLocal);

/// The like for a tensored transition. The locals keep their values across the inner activation.
Transition projectedTensor(const Transition& tensored, const SymbolFilter& isLocal);

} // namespace tickbound::summary
