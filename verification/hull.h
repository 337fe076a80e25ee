#pragma once

#include "bounds/bound.h"

namespace tickbound::verification {

/// Bounds on a value at one place, over the inputs of the procedure that holds it.
struct ValueHull {
  SourcePlace place;
  std::string expression;
  /// Whether it is an output of the procedure, and so part of its summary.
  bool isOnReturn = false;
  /// False if it was proved that no run gets there.
  bool isReached = true;
  bounds::BoundPair bounds = {};
};

} // namespace tickbound::verification
