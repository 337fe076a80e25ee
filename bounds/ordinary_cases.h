#pragma once

#include "analyzer/envelope/envelope.h"
#include "bounds/bound.h"

// Where no formula that says something holds for all inputs: the case for ordinary ones.
namespace tickbound::bounds {

/// Whether it has a formula that does not rest on the width of a type.
bool hasTellingFormula(const Bound& bound);

/// One formula for the pieces around the likeliest inputs, if a condition that reads as a precondition keeps
/// clear of the others. `given` holds for all inputs.
std::optional<Case> ordinaryCaseOf(Solver& solver, const std::vector<envelope::Piece>& pieces,
                                   const Formula& given);

/// A stronger conjunction with a plain limit for each input in place of several limits on their sums.
Formula withPlainLimits(Solver& solver, const Formula& precondition, const Formula& given);

/// Adds to a bound on all runs one that was found under a precondition.
void addOrdinary(Bound& general, const Bound& ordinary, const Formula& precondition);

} // namespace tickbound::bounds
