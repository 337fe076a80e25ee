#pragma once

#include "bounds/results/further_obstacles.h"

namespace tickbound::results {

/// What to paste to remove a cause, with capitals for what the user must fill in.
struct Remedy {
  /// The list of the configuration that takes the entry; empty for an annotation.
  std::string key;
  std::string entry;

  [[nodiscard]] std::string toString() const { return key.empty() ? entry : key + ": [" + entry + "]"; }
};

/// An obstacle, and the functions that it keeps from a closed bound. All calls through one pointer are one.
struct RootCause {
  /// With no calls.
  Remark obstacle;
  /// The function that holds it.
  std::string function;
  /// Indexes into the report's functions, in order.
  std::vector<std::size_t> blocked;
  /// How many of those have no other obstacle.
  std::size_t soleCount = 0;
  std::optional<Remedy> remedy;
};

/// Those that block the most functions come first.
std::vector<RootCause> rankedCauses(const Report& report);

/// Those with a closed bound that is not 0, the fastest growing first.
std::vector<const Function*> dearestFunctions(const Report& report);

} // namespace tickbound::results
