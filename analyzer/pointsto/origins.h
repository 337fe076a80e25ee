#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::pointsto {

/// Tells which pointers of a function lie in one object, even where it is not known which: after
/// `from = which ? a : b`, both `from` and `from + n`.
class Origins {
public:
  explicit Origins(const code::Function& function);

  [[nodiscard]] bool areSame(const code::Operand& first, const code::Operand& second) const {
    return first.isRegister() && second.isRegister() && roots_[first.id] &&
           roots_[first.id] == roots_[second.id];
  }

private:
  /// By register: one that it is always derived from, and that keeps its object once it has been read.
  std::vector<std::optional<code::RegisterId>> roots_;
};

} // namespace tickbound::pointsto
