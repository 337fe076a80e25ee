#pragma once

#include "analyzer/envelope/piece.h"
#include "analyzer/smt/hull.h"

// The pieces of one cube, over the inputs and the height.
namespace tickbound::envelope {

/// Stands for the target within a cube.
constexpr Symbol height = coordinate(0);

/// The terms that the cube says the height is at most.
std::vector<Term> ceilingsOf(const Cube& cube);
Cube withoutHeight(const Cube& cube);

/// One piece for each ceiling, where it is the lowest.
std::vector<Piece> linearPieces(const Cube& region, const std::vector<Term>& ceilings);

/// Which limit to take for a whole cube where a curve competes with others.
enum class Preference : std::uint8_t { TightestFarOut, Curves };

/// For a cube that also has products with their factors, or anchored curves. The regions name no curve.
std::vector<Piece> nonLinearPieces(const Cube& cube, const SymbolFilter& isInput, Preference preference);

} // namespace tickbound::envelope
