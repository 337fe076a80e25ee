#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound {

struct Sample {
  /// As a `Generator`'s coordinates.
  Term point;
  /// The piece's value there.
  Rational value;
};

/// Points of the pieces' regions, near and far, at which bounds are compared. The far ones dominate, so that
/// growth is minimised before constants are. Always the same for the same pieces, which must have values.
std::vector<Sample> samplesOf(const std::vector<Piece>& pieces);

} // namespace tickbound
