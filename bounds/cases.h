#pragma once

#include "analyzer/envelope/envelope.h"
#include "bounds/bound.h"

namespace tickbound::bounds {

/// The upper bounds, each with its condition, that are sharper somewhere than the envelope's formula.
/// `given` holds for all inputs and is left out of the conditions.
std::vector<Case> casesOf(Solver& solver, const envelope::Envelope& envelope, const Formula& given);

/// Drops the constraints that are not needed to stay clear of the query's formula, the longest first.
Cube generalized(Query& invalid, Cube cube);

} // namespace tickbound::bounds
