#include "analyzer/models/models.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <set>

namespace tickbound::models {
namespace {

using namespace code;

/// A function that only computes its result, without a loop.
struct Helper {
  /// Whether some operation is linear only where an operand is constant.
  bool isNonLinear = false;
  bool choosesPointer = false;
  std::set<RegisterId> written;
};

std::optional<Helper> asHelper(const Module& module, const Function& function) {
  if (!function.isDefined || function.isVariadic || !function.result || !function.loops.empty() ||
      std::ranges::any_of(function.parameters, &Parameter::isPrivateCopy))
    return std::nullopt;
  Helper helper;
  bool onlyComputes = true;
  std::size_t size = 0;
  forEachInstruction(function, [&](const Instruction& instruction) {
    const Op op = instruction.op;
    const auto isLocal = [&](const Operand& operand) {
      return operand.kind == Operand::Kind::Object && !module.objects[operand.id].isStatic;
    };
    onlyComputes &= (op <= Op::Address || op == Op::Expose || op == Op::CheckIndex ||
                     (op == Op::Load && !instruction.access.isVolatile)) &&
                    std::ranges::none_of(instruction.operands, isLocal);
    helper.isNonLinear |= op >= Op::Divide && op <= Op::Xor && instruction.operands[1].isRegister();
    if (instruction.result) helper.written.insert(*instruction.result);
    ++size;
  });
  helper.choosesPointer =
      function.registers[*function.result].type.isPointer() &&
      std::ranges::any_of(function.blocks, [](const Block& block) { return block.successors.size() > 1; });
  return onlyComputes && size <= limits::reading::largestHelper &&
                 (helper.isNonLinear || helper.choosesPointer)
             ? std::optional(helper)
             : std::nullopt;
}

bool isWorthRepeating(const Function& caller, const Instruction& call, const Function& callee,
                      const Helper& helper) {
  if (call.operands.size() != callee.parameters.size() + 1 ||
      caller.registers[call.result.value_or(0)].type != callee.registers[callee.result.value_or(0)].type)
    return false;
  bool passesConstant = false;
  for (std::size_t index = 1; const Parameter& parameter : callee.parameters) {
    const Operand& argument = call.operands[index++];
    const Scalar& type = callee.registers[parameter.value].type;
    const std::optional<Range> range = type.range();
    if (argument.isRegister() ? caller.registers[argument.id].type != type
        : argument.kind == Operand::Kind::Constant
            ? !range || argument.constant < range->low || argument.constant > range->high
            : !type.isPointer())
      return false;
    passesConstant |= argument.kind == Operand::Kind::Constant;
  }
  return helper.choosesPointer || passesConstant;
}

/// Copies the callee's code to after the call, which is the last instruction of its block so far. Returns the
/// block in which the caller goes on.
BlockId repeatAfterCall(Function& caller, BlockId block, const Function& callee, const Helper& helper) {
  const Instruction call = caller.blocks[block].instructions.back();
  caller.blocks[block].instructions.back().result.reset();
  std::vector<Operand> images;
  for (const Register& original : callee.registers)
    images.push_back(Operand::ofRegister(caller.addRegister(original)));
  const auto append = [&](BlockId to, Instruction instruction) {
    instruction.line = call.line;
    if (instruction.op == Op::Load) instruction.path = call.path;
    caller.blocks[to].instructions.push_back(std::move(instruction));
  };
  for (std::size_t index = 1; const Parameter& parameter : callee.parameters) {
    const Operand& argument = call.operands[index++];
    if (helper.written.contains(parameter.value))
      append(block, {Op::Copy, images[parameter.value].id, {argument}});
    else
      images[parameter.value] = argument;
  }
  const auto map = [&](Operand& operand) {
    if (operand.isRegister()) operand = images[operand.id];
  };
  // A block that is the only way on stays in line, since values are folded within a block alone.
  const bool isStraight =
      std::ranges::none_of(callee.blocks, [](const Block& one) { return one.successors.size() > 1; });
  const std::vector<BlockId> order = reversePostorder(callee);
  std::map<BlockId, BlockId> copies;
  for (const BlockId id : order) copies[id] = isStraight || id == Function::entry ? block : caller.addBlock();
  for (const BlockId id : order) {
    Block original = callee.blocks[id];
    for (Instruction& instruction : original.instructions) {
      std::ranges::for_each(instruction.operands, map);
      if (instruction.result) instruction.result = images[*instruction.result].id;
      append(copies.at(id), std::move(instruction));
    }
    if (isStraight) continue;
    if (original.selector) map(*original.selector);
    for (BlockId& next : original.successors) next = copies.at(next);
    original.instructions = std::move(caller.blocks[copies.at(id)].instructions);
    original.line = call.line;
    caller.blocks[copies.at(id)] = std::move(original);
  }
  append(copies.at(Function::exit), {Op::Copy, call.result, {images[callee.result.value_or(0)]}});
  return copies.at(Function::exit);
}

} // namespace

void repeatHelpers(Module& module) {
  std::map<FunctionId, Helper> helpers;
  for (FunctionId id = 0; id < module.functions.size(); ++id)
    if (auto helper = asHelper(module, module.functions[id]);
        helper && std::ranges::count(reversePostorder(module.functions[id]), Function::exit) > 0)
      helpers.emplace(id, std::move(*helper));
  const auto helperCalledBy = [&](const Instruction& call) {
    const Function* named = directCallee(module, call);
    return named != nullptr && call.result && named->candidates.size() == 1
               ? helpers.find(named->candidates.front())
               : helpers.end();
  };
  for (Function& caller : module.functions)
    for (auto id = static_cast<BlockId>(caller.blocks.size()); id-- > 0;) {
      if (std::ranges::all_of(caller.blocks[id].instructions,
                              [&](const Instruction& one) { return helperCalledBy(one) == helpers.end(); }))
        continue;
      Block original = std::exchange(caller.blocks[id], {});
      BlockId current = id;
      for (const Instruction& instruction : original.instructions) {
        caller.blocks[current].instructions.push_back(instruction);
        if (const auto helper = helperCalledBy(instruction);
            helper != helpers.end() &&
            isWorthRepeating(caller, instruction, module.functions[helper->first], helper->second))
          current = repeatAfterCall(caller, current, module.functions[helper->first], helper->second);
      }
      original.instructions = std::move(caller.blocks[current].instructions);
      caller.blocks[current] = std::move(original);
    }
}

} // namespace tickbound::models
