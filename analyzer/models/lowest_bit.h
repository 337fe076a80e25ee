#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::models {

/// What is known of the bits of a value, relative to the lowest set bit of one variable x that is not 0. That
/// decides `x & (x - 1)`, `x ^ (x & -x)` and their like, however they are written.
struct BitPattern {
  /// The bits above, as a truth table over the bit of x at the same place.
  enum class Above : std::uint8_t { Zeros = 0, Inverted = 1, Same = 2, Ones = 3, Unknown = 4 };

  /// All the bits below are alike.
  bool below = false;
  bool lowest = false;
  Above above = Above::Unknown;
  /// If set, the value is not these bits but the number of the lowest one.
  bool isIndex = false;

  static BitPattern ofVariable() { return {false, true, Above::Same}; }
  friend bool operator==(const BitPattern&, const BitPattern&) = default;
};

/// The pattern of each value that is assigned to the variable, where there is one.
std::map<const code::Instruction*, BitPattern> patternsAssignedTo(const code::Function& function,
                                                                  code::RegisterId variable);

} // namespace tickbound::models
