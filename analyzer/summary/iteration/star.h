#pragma once

#include "analyzer/summary/iteration/loop_body.h"

namespace tickbound::summary {

struct Closure {
  /// Covers any number of turns, none included.
  Transition turns;
  /// Whether it was proved that no run goes round for ever.
  bool ends = true;
  /// Whether a closer look might have given the cost a bound that it lacks.
  bool hasCostGap = false;
};

inline Closure inSequence(const Closure& first, const Closure& second) {
  return {first.turns.then(second.turns), first.ends && second.ends, first.hasCostGap || second.hasCostGap};
}

/// The star of a transition. It abstracts the body once; where that leaves a gap, it rewrites the loop by
/// identities of regular expressions into simpler loops, within a fixed amount of work.
Closure star(Solver& solver, const Transition& body, const LoopHints& hints);

} // namespace tickbound::summary
