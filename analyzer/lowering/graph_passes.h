#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::lowering {

/// An `Assume` that an index lies within its array.
struct IndexLimit {
  std::size_t edge;
  std::string text;
  /// Whether the index is a member of the array's own struct.
  bool isFillLevel = false;
};

/// Keeps the limits that may bound a loop with no counter of its own, and those on a fill level that is taken
/// from a size. The rest become `Skip`: they would only put the sizes of arrays where the loop's own limit
/// belongs.
std::vector<IndexLimit> keepUsefulIndexLimits(Procedure& procedure, const std::vector<IndexLimit>& limits);

/// Leads each assignment of a constant straight to the branch that tests it, drops edges that do nothing or
/// that no run reaches, and numbers the nodes anew.
void simplify(Procedure& procedure);

} // namespace tickbound::lowering
