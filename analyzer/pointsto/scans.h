#pragma once

#include "analyzer/ir/code/code.h"

#include <set>

namespace tickbound::pointsto {

/// Tells the loads that may look for a terminator from those that a count keeps in bounds. Only the former
/// are worth a ghost variable for the place of that terminator. Precision alone depends on this.
class Scans {
public:
  explicit Scans(const code::Function& function);

  /// Whether a variable limit on its address is tested on every way to it, as in
  /// `i < size && text[i] == 'a'`.
  [[nodiscard]] bool isCounted(const code::Instruction& load) const { return counted_.contains(&load); }
  /// Whether it lies in a loop, is not counted, and a branch depends on its value.
  [[nodiscard]] bool mayEndLoop(const code::Instruction& load) const { return ending_.contains(&load); }

private:
  std::set<const code::Instruction*> counted_, ending_;
};

} // namespace tickbound::pointsto
