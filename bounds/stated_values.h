#pragma once

#include "analyzer/ir/statements.h"
#include "bounds/open_bounds.h"

namespace tickbound::bounds {

/// Gives unknowns the values that the configuration states.
class StatedValues {
public:
  /// Keeps those that apply under the metric.
  StatedValues(std::vector<UnknownValue> values, const Metric& metric);

  /// The first for the unknown in the bounds of that function, or with no name, in those of all.
  const UnknownValue* find(const Unknown& unknown, const std::string& function);
  /// Puts the values in, and lists them. The unknowns start at the symbol `first`. Returns whether it had
  /// any.
  bool substitute(OpenBound& open, Symbol first, const std::string& function,
                  std::vector<Remark>& assumptions);
  /// The same for a worst case, which becomes closed if no unknown is left. Likewise that for ordinary
  /// inputs, which becomes a case.
  void close(std::optional<OpenBound>& open, Symbol first, const std::string& function,
             FunctionBounds& bounds);

  [[nodiscard]] std::vector<UnknownValue> unused() const;

private:
  std::vector<UnknownValue> values_;
  std::set<const UnknownValue*> used_;
};

Remark assumptionOf(const Unknown& unknown, const UnknownValue& value);

/// For a worst case that was found in another way. The obstacles to the bounds of loops stay.
void dropObstaclesToCost(FunctionBounds& bounds);

} // namespace tickbound::bounds
