#include "analyzer/ir/code/goto_loops.h"

#include <algorithm>

namespace tickbound::inline ir::code {
namespace {

/// The label, and the blocks that lie on a way from it to one of `turns`.
std::vector<bool> loopBlocks(const Function& function, BlockId label, const std::vector<BlockId>& turns) {
  const std::vector<bool> followsLabel = reachableFrom(function, label, [](BlockId) { return true; });
  std::vector<bool> isInside(function.blocks.size());
  for (const BlockId turn : turns) isInside[turn] = true;
  const auto leadsInside = [&](BlockId next) { return next != label && isInside[next]; };
  for (bool grew = true; grew;) {
    grew = false;
    for (BlockId block = 0; block < function.blocks.size(); ++block)
      if (!isInside[block] && followsLabel[block] &&
          std::ranges::any_of(function.blocks[block].successors, leadsInside))
        isInside[block] = grew = true;
  }
  isInside[label] = true;
  return isInside;
}

void markLoop(Function& function, const BackwardJumps& jumps) {
  const auto loop = static_cast<Bytes>(function.loops.size());
  function.loops.push_back({jumps.place});
  const auto marker = [&](Op op) { return Instruction{.op = op, .amount = loop, .line = jumps.place.line}; };
  const std::vector<bool> isInside = loopBlocks(function, jumps.label, jumps.sources);
  for (BlockId block = 0; block < isInside.size(); ++block) {
    if (isInside[block]) continue;
    for (std::size_t index = 0; index < function.blocks[block].successors.size(); ++index) {
      const BlockId target = function.blocks[block].successors[index];
      if (!isInside[target]) continue;
      const BlockId middle = splitEdge(function, block, index);
      function.blocks[middle].instructions.push_back(marker(Op::EnterLoop));
    }
  }
  for (const BlockId source : jumps.sources) function.blocks[source].instructions.push_back(marker(Op::Turn));
  std::vector<Instruction>& head = function.blocks[jumps.label].instructions;
  head.insert(head.begin(), marker(Op::StartBody));
}

} // namespace

void markGotoLoops(Function& function, const std::vector<BackwardJumps>& labels) {
  const auto hasNoTurn = [&](BlockId block) {
    return std::ranges::find(function.blocks[block].instructions, Op::Turn, &Instruction::op) ==
           function.blocks[block].instructions.end();
  };
  std::vector<BackwardJumps> loops;
  for (BackwardJumps jumps : labels) {
    const std::vector<bool> isReached = reachableFrom(function, jumps.label, hasNoTurn);
    std::erase_if(jumps.sources, [&](BlockId source) { return !isReached[source]; });
    if (!jumps.sources.empty()) loops.push_back(std::move(jumps));
  }
  for (const BackwardJumps& jumps : loops) markLoop(function, jumps);
}

} // namespace tickbound::inline ir::code
