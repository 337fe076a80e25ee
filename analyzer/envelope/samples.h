#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

struct Sample {
  /// As a `Generator`'s coordinates.
  Term point;
  /// The highest of the pieces there.
  Rational value;
  int weight;
  bool isFar;
};

/// Points of the pieces' regions, near and far, at which bounds are compared. The far ones dominate, so that
/// growth is minimised before constants are. Points with no negative input weigh most, since sizes and counts
/// are what bounds are read for. The pieces must have values.
std::vector<Sample> samplesOf(const std::vector<Piece>& pieces);

} // namespace tickbound::envelope
