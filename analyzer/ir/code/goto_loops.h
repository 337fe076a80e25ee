#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::inline ir::code {

/// A label, and the blocks that jump back to it.
struct BackwardJumps {
  BlockId label;
  SourcePlace place;
  std::vector<BlockId> sources;
};

/// Makes a loop of each label whose jumps close a cycle that no `for`, `while` or `do` accounts for.
void markGotoLoops(Function& function, const std::vector<BackwardJumps>& labels);

} // namespace tickbound::inline ir::code
