#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// The dearest of the real calls with one input.
struct MeasuredRun {
  /// By id.
  Point at;
  Rational cost;
};

/// One page that needs no network, with the source files that can still be read. `runs` is empty, or by
/// function.
std::string toHtml(const results::Report& report, const std::vector<std::vector<MeasuredRun>>& runs = {});

} // namespace tickbound::reports
