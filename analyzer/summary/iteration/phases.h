#pragma once

#include "analyzer/summary/iteration/abstraction.h"

namespace tickbound::summary {

/// The affine terms that some of the conditions test for 0, by an equation or by two inequalities.
std::vector<Term> equatedTerms(const Cube& conditions);

/// A condition that some turns meet and some do not, and that stays true for all later turns once one has
/// met it. It is sought among the loop's own conditions; with `looksFurther`, also among the conditions
/// under which a turn makes no progress.
std::optional<Formula> findPhaseChange(LoopBody& body, const Abstraction& abstraction, bool looksFurther);

/// A condition, over the turn's own symbols, for the turns that lower a term which no turn raises and which
/// cannot fall for ever. Some turns meet it and some do not.
std::optional<Formula> findMajorTurns(LoopBody& body, const Abstraction& abstraction);

/// Whether some turn may leave all the conditions of the loop as they were, so that no finer view of the
/// loop can prove that it ends.
bool mayStandStill(LoopBody& body);

} // namespace tickbound::summary
