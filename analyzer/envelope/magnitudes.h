#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

/// Pieces on the region for the height of a cube, by interval arithmetic whose ends are polynomials in the
/// absolute values of the inputs. It ignores cancellation, and so needs no geometry. Empty if it finds no
/// limit. The cube's monomials are plain symbols or their products.
std::vector<Piece> piecesByMagnitudes(const Cube& cube, const Cube& region, const SymbolFilter& isInput);

} // namespace tickbound::envelope
