#pragma once

#include "analyzer/ir/program.h"

// What the types of the inputs tell, without the solver.
namespace tickbound::bounds {

/// Of a sum of inputs and interval terms.
std::optional<Rational> mostWithinRanges(const Program& program, const Term& term);

/// The conjunction, without what the other constraints and the types of the inputs imply. Nothing if no input
/// meets it.
std::optional<Cube> bothConditions(const Program& program, Cube first, const Cube& second);

} // namespace tickbound::bounds
