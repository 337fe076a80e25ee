#include "analyzer/ir/code/code.h"

#include <algorithm>

namespace tickbound::inline ir::code {

bool hasBody(const Module& module, const Function& function) {
  return std::ranges::any_of(function.candidates,
                             [&](FunctionId id) { return module.functions[id].isDefined; });
}

const Function* directCallee(const Module& module, const Instruction& instruction) {
  return instruction.op == Op::Call && instruction.operands[0].kind == Operand::Kind::Function
             ? &module.functions[instruction.operands[0].id]
             : nullptr;
}

std::vector<BlockId> reversePostorder(const Function& function) {
  std::vector<BlockId> order;
  std::vector<bool> isSeen(function.blocks.size());
  std::vector<std::pair<BlockId, std::size_t>> stack{{Function::entry, 0}};
  isSeen[Function::entry] = true;
  while (!stack.empty()) {
    auto& [block, next] = stack.back();
    const std::vector<BlockId>& successors = function.blocks[block].successors;
    if (next == successors.size()) {
      order.push_back(block);
      stack.pop_back();
    } else if (const BlockId successor = successors[next++]; !isSeen[successor]) {
      isSeen[successor] = true;
      stack.emplace_back(successor, 0);
    }
  }
  std::ranges::reverse(order);
  return order;
}

std::vector<bool> reachableFrom(const Function& function, BlockId start,
                                const std::function<bool(BlockId)>& passes) {
  std::vector<bool> isReached(function.blocks.size());
  std::vector<BlockId> pending{start};
  while (!pending.empty()) {
    const BlockId block = pending.back();
    pending.pop_back();
    for (const BlockId successor : function.blocks[block].successors) {
      if (isReached[successor]) continue;
      isReached[successor] = true;
      if (passes(successor)) pending.push_back(successor);
    }
  }
  return isReached;
}

void bypassEmptyBlocks(Function& function) {
  // This ends, since every cycle has a `Turn`.
  for (Block& block : function.blocks)
    for (BlockId& next : block.successors)
      while (function.blocks[next].instructions.empty() && function.blocks[next].successors.size() == 1)
        next = function.blocks[next].successors.front();
}

BlockId splitEdge(Function& function, BlockId from, std::size_t successor) {
  const BlockId middle = function.addBlock();
  function.blocks[middle].successors = {std::exchange(function.blocks[from].successors[successor], middle)};
  return middle;
}

} // namespace tickbound::inline ir::code
