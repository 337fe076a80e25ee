#pragma once

#include "analyzer/summary/iteration/abstraction.h"
#include "analyzer/summary/iteration/star.h"

namespace tickbound::summary {

/// The star of a state machine, by control-flow refinement. Each value that the loop tests a variable for
/// is a node, and the turns that lead from one to another are an edge. The path expression of that graph has
/// a star only for a way round the states, which `close` gives. Nothing if there is no such variable.
std::optional<Closure> closeByStates(LoopBody& body, const Abstraction& abstraction,
                                     const std::function<Closure(const Transition&)>& close);

} // namespace tickbound::summary
