#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::bounds {

/// A bound that holds where `when` does.
struct Case {
  Formula when;
  /// An upper bound is the largest of these, a lower bound the smallest. Never empty.
  std::vector<Term> alternatives;
  /// Whether `when` only rules out wraps and broken preconditions, so that the case may be a headline.
  bool isOrdinary = false;
};

/// A proved bound. Its symbols are the function's parameters and globals, with their values on entry.
struct Bound {
  /// Holds for all inputs.
  std::optional<Term> formula;
  std::vector<Case> cases;
};

struct BoundPair {
  Bound upper, lower;
};

/// On the executions of a loop's body per entry to the loop.
struct LoopBounds {
  SourcePlace place;
  BoundPair executions;
  /// The most over all runs from the entry function, if there is one and a figure was found.
  std::optional<Rational> inContext;
};

struct FunctionBounds {
  BoundPair final, peak;
  /// Whether it was proved that no run returns; `final` and `peak.lower` then say nothing.
  bool neverReturns = false;
  std::vector<LoopBounds> loops;
  /// The worst case over all calls in runs from the entry function, like `LoopBounds::inContext`.
  std::optional<Rational> inContext;
  std::vector<Remark> assumptions;
  std::vector<Remark> obstacles;
  /// If that was asked: whether Z3 confirmed every refutation that all this rests on.
  std::optional<bool> isCertified;
};

} // namespace tickbound::bounds
