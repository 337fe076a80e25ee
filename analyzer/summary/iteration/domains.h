#pragma once

#include "analyzer/summary/iteration/abstraction.h"

// The iteration domains, in the order of their product. Each adds the laws of its kind that a body obeys.
namespace tickbound::summary {

using IterationDomain = void (*)(LoopBody&, Abstraction&);

/// Polyhedra around the states before and after a turn.
void abstractGuards(LoopBody& body, Abstraction& abstraction);

/// Stratified recurrence equations from the affine hull, with their polynomial closed forms.
void abstractRecurrences(LoopBody& body, Abstraction& abstraction);

/// Limits on the turns where a counter must not meet some residue, or one exact value.
void abstractResidues(LoopBody& body, Abstraction& abstraction);

/// Logarithmic limits on the turns where a value shrinks or grows by a factor.
void abstractScaling(LoopBody& body, Abstraction& abstraction);

/// Recurrence inequations: the convex hull of the changes of the variables and of interval terms. Its facets
/// are ranking functions and the potentials of amortised analysis.
void abstractChanges(LoopBody& body, Abstraction& abstraction);

/// A limit on a capacity that pays for the cost, by the size that makes it grow: amortised doubling.
void abstractCeilings(LoopBody& body, Abstraction& abstraction);

/// A limit on the turns where a condition is polynomial in their number, or limits a power.
void abstractOvertaking(LoopBody& body, Abstraction& abstraction);

/// Solvable polynomial maps: closed forms with exponentials and periods, and a limit on the turns where one
/// part of a condition's closed form overtakes the others.
void abstractSolvable(LoopBody& body, Abstraction& abstraction);

/// Polynomial bounds on variables whose changes depend on the state, by summing bounds on those changes.
void abstractSums(LoopBody& body, Abstraction& abstraction);

/// An exponential bound on the variables that have no other, where a turn at most multiplies their size.
void abstractSpreading(LoopBody& body, Abstraction& abstraction);

/// A limit on the length in bits of a value that each turn shifts left and fills up, as a bit reader does.
void abstractBitLengths(LoopBody& body, Abstraction& abstraction);

/// The product of all domains. The body must be satisfiable.
Abstraction abstractFully(LoopBody& body);

/// The product of those whose laws survive widening.
Abstraction abstractInductively(LoopBody& body);

} // namespace tickbound::summary
