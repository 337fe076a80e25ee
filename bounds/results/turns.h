#pragma once

#include "bounds/results/report.h"
#include "bounds/stated_values.h"

namespace tickbound::results {

/// Gives loops their cost per turn.
class TurnCosts {
public:
  /// `found` has the bounds of the functions and of their callees.
  TurnCosts(const Program& program, const std::map<ProcedureId, bounds::FunctionBounds>& found,
            bounds::OpenBounds& open, bounds::StatedValues& values);

  void addTo(Function& function, ProcedureId id);

private:
  /// Nothing for a loop's cheapest turn if the procedure may release.
  [[nodiscard]] std::optional<Rational> cheapestTurnOf(ProcedureId id, LoopId loop) const;

  const Program& program_;
  bounds::OpenBounds& open_;
  bounds::StatedValues& values_;
  /// By procedure.
  std::vector<bool> mayRelease_;
  std::vector<Rational> leastCosts_;
  std::vector<std::map<LoopId, Rational>> leastExecutions_;
};

} // namespace tickbound::results
