#pragma once

#include "verification/search/machine.h"

namespace tickbound::verification::search {

struct Findings {
  /// Each was replayed.
  std::map<lowering::CheckId, results::Witness> witnesses;
  /// Why some runs were not followed to their end. If it is empty, all were, and no other assertion of
  /// those sought can fail.
  std::string gap;
};

/// Follows the runs from `start`, those with few decisions first, until each assertion sought has failed or
/// a fixed amount of work is done.
Findings unroll(Solver& solver, const code::Module& module, const Start& start,
                const std::set<lowering::CheckId>& sought);

} // namespace tickbound::verification::search
