#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::inline ir {

/// What counts as cost.
struct Metric {
  enum class Kind : std::uint8_t { Ticks, Iterations, Heap, Stack, Calls, Variable, Work };
  Kind kind = Kind::Ticks;
  /// The function or the global that `Calls` or `Variable` watches.
  std::string subject;

  /// Reads the argument of --metric.
  static std::optional<Metric> parse(std::string_view text);
  [[nodiscard]] std::string toString() const;
  /// Whether each turn of a loop and each call costs 1.
  [[nodiscard]] bool countsIterations() const { return kind == Kind::Iterations || kind == Kind::Work; }
};

/// Rewrites the program so that its `Tick` actions, and nothing else, change the cost under `metric`.
void instrument(Program& program, const Metric& metric);

} // namespace tickbound::inline ir
