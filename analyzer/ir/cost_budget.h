#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::inline ir {

/// One entry of the configuration's `budgets`, as written. An empty string stands for a missing key.
struct CostBudget {
  SourcePlace place;
  /// A name or a glob.
  std::string function;
  std::string metric;
  std::string growth;
  std::string limit;
  std::map<std::string, std::string> at;
  /// If not empty, the budget governs only the files below this absolute folder.
  std::string folder;
  /// A limit on one turn of each of its loops.
  std::string perTurn;
};

} // namespace tickbound::inline ir
