#pragma once

#include "analyzer/ir/program.h"

// Entries of the configuration that apply after lowering, and so to the whole program. A `function` is a name
// or a glob.
namespace tickbound::inline ir {

/// The most that the unknowns of open bounds stand for.
struct UnknownValue {
  SourcePlace place;
  /// Whose bounds it applies to.
  std::string function;
  /// A source, an id, or a glob of either.
  std::string name;
  /// Empty for every metric.
  std::string metric;
  Rational most;
};

/// The most activations of a function at one time.
struct RecursionDepth {
  SourcePlace place;
  std::string function;
  Rational most;
};

/// What a call of a function costs. The formulas name its parameters.
struct StatedCost {
  SourcePlace place;
  std::string function, metric, least, most;
  bool namesMetric = false;
  /// Otherwise it is only for functions with no body.
  bool replacesBody = false;
};

/// A function that runs on a stack of its own.
struct StatedTask {
  SourcePlace place;
  std::string function;
  std::optional<Rational> stackBytes;
};

/// Handlers of one priority do not interrupt each other.
struct StatedInterrupt {
  SourcePlace place;
  std::string function;
  std::optional<Rational> priority;
};

/// In bytes; each replaces what the linked program suggests.
struct StackSizes {
  SourcePlace place;
  std::optional<Rational> main, exceptionFrame, context;
};

struct Statements {
  std::vector<UnknownValue> unknowns;
  std::vector<RecursionDepth> recursion;
  std::vector<StatedCost> costs;
  std::vector<StatedTask> tasks;
  std::vector<StatedInterrupt> interrupts;
  StackSizes stacks;
};

bool matchesGlob(const std::string& pattern, const std::string& name);

/// An assumption that cites the entry of the configuration at `source`.
Remark stated(SourcePlace place, std::string kind, const std::string& claim, const SourcePlace& source);

} // namespace tickbound::inline ir
