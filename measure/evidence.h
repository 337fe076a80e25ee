#pragma once

#include "measure/records.h"

namespace tickbound::measure {

/// A measured figure beside its bound's value at the same input.
struct Observation {
  Rational measured;
  Rational bound;
  Point inputs;
};

struct BrokenBound {
  /// Its path in the report, such as `peak.upper`; for a loop, `upper`, `lower` or `in_context`.
  std::string name;
  Side side;
  /// Set if the bound is a loop's.
  std::optional<SourcePlace> loop;
  /// The first, in the order of inputs.
  Observation example;
  /// How many distinct inputs break it.
  std::size_t inputs = 1;
};

/// What the runs say of one function.
struct Evidence {
  const results::Function* function;
  std::uint64_t calls = 0;
  /// Those whose input gave the worst case a value.
  std::uint64_t checkedCalls = 0;
  /// Loops that ran at an input which gave their upper bound a value.
  std::size_t checkedLoops = 0;
  std::optional<Rational> highestPeak = {};
  /// Of the checked calls: the one that cost most, and the one that took most of its worst case.
  std::optional<Observation> dearest = {}, nearest = {};
  /// Those of the closed worst case, or else of the open one.
  std::vector<Observation> observations = {};
  std::vector<BrokenBound> broken = {};
};

/// One for each function of the plan's report, which it points into.
std::vector<Evidence> holdAgainstBounds(const Plan& plan, const std::vector<FunctionRecords>& records);

/// Whether the bounds include costs that the configuration states, and that no run shows.
bool hasConfiguredCosts(const results::Function& function);

} // namespace tickbound::measure
