#pragma once

#include "bounds/bound.h"

namespace tickbound::bounds {

/// An upper bound that holds where its precondition does.
struct Conditional {
  Term value;
  Cube when = {};
};

/// What open bounds may build on, of the engine's results for one procedure.
struct ClosedParts {
  std::optional<Term> worstCase;
  /// Where there is none: that for ordinary inputs. It is nowhere negative, and neither are the loops'
  /// bounds.
  std::optional<Conditional> ordinaryCase;
  std::map<LoopId, Conditional> executions;
  /// Whether some loop has a limit at no input, or a recursion was not proved to end. No twin does better.
  bool hasOpenLoop = false;
  bool hasOpenRecursion = false;
};

ClosedParts closedPartsOf(const Procedure& procedure, const FunctionBounds& bounds);

} // namespace tickbound::bounds
