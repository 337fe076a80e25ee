#pragma once

#include "verification/search/fixed_inputs.h"
#include "verification/search/machine.h"

namespace tickbound::verification::search {

/// A run that returns. It was replayed.
struct Run {
  Rational peak;
  std::vector<results::Choice> choices;
  /// Of the input pointers that are not null.
  std::vector<Pointee> pointees;
};

struct DearestRun {
  std::optional<Run> run;
  /// The first reason why a run was given up, if one was.
  std::string gap;
};

/// Searches until a run's peak reaches `goal`, no run is left, or a fixed amount of work is done.
DearestRun findDearestRun(Solver& solver, const code::Module& module, code::FunctionId function,
                          const Metric& metric, const FixedInputs& inputs, const Rational& goal);

} // namespace tickbound::verification::search
