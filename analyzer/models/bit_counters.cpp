#include "analyzer/models/lowest_bit.h"
#include "analyzer/models/models.h"

#include <algorithm>

// Arithmetic over the integers cannot see that `x &= x - 1` or `x <<= 1` uses up one of x's bits. A counter
// of the bits that are left says so: it starts at x's length or the type's width, and is positive while x is
// not 0.
namespace tickbound::models {

using namespace code;

namespace {

enum class Step : std::uint8_t { ClearsLowestBit, AddsLowZero };

/// Where x is 0, the counter only falls below 0, and says nothing until the next other assignment.
std::optional<Step> stepOf(const BitPattern& assigned) {
  using enum BitPattern::Above;
  if (assigned.below || assigned.lowest) return std::nullopt;
  return assigned.above == Same || assigned.above == Zeros ? Step::ClearsLowestBit : Step::AddsLowZero;
}

/// A signed value that is shifted is a size that doubles, and must not overflow.
bool isShift(const Function& function, const Operand& value) {
  bool isFound = false;
  forEachInstruction(function, [&](const Instruction& instruction) {
    isFound |=
        instruction.result == value.id && (instruction.op == Op::ShiftLeft || instruction.op == Op::Multiply);
  });
  return isFound;
}

/// The variables that a loop of the function may assign a result of an operation on bits.
std::set<RegisterId> candidatesIn(const Function& function) {
  std::set<RegisterId> stepped;
  std::set<RegisterId> variables;
  const auto visit = [&](const Instruction& instruction) {
    const Op op = instruction.op;
    if (!instruction.result || !function.registers[*instruction.result].type.range()) return;
    const bool isDerived =
        op <= Op::Subtract && std::ranges::any_of(instruction.operands, [&](const Operand& operand) {
          return operand.isRegister() && stepped.contains(operand.id);
        });
    if (!isDerived && op != Op::ShiftLeft && op != Op::And && op != Op::Xor) return;
    stepped.insert(*instruction.result);
    if (!function.registers[*instruction.result].name.empty()) variables.insert(*instruction.result);
  };
  for (const BlockId id : reversePostorder(function))
    std::ranges::for_each(function.blocks[id].instructions, visit);
  return variables;
}

/// The counter of a variable that no test depends on directly would only burden the analysis.
bool isCompared(const Function& function, RegisterId variable) {
  std::set<RegisterId> holders{variable};
  bool isFound = false;
  forEachInstruction(function, [&](const Instruction& instruction) {
    const Op op = instruction.op;
    for (const Operand& operand : instruction.operands) {
      if (!operand.isRegister()) continue;
      if (op == Op::Copy && instruction.result == variable) holders.insert(operand.id);
      if (!holders.contains(operand.id)) continue;
      if (op == Op::Copy && instruction.result) holders.insert(*instruction.result);
      isFound = isFound || op == Op::Equal || op == Op::NotEqual || op == Op::Less || op == Op::LessOrEqual;
    }
  });
  return isFound;
}

void addCounter(Function& function, RegisterId variable, Step step,
                const std::set<RegisterId>& steppedValues) {
  const RegisterId counter =
      function.addRegister({Scalar::counter(), "bits left in " + function.registers[variable].name});
  const Operand width = Operand::ofConstant(function.registers[variable].type.bits);
  const Operand zero = Operand::ofConstant(0);
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    std::vector<Instruction>& into = function.blocks[id].instructions;
    const auto emit = [&](Scalar type, Op op, std::vector<Operand> operands) {
      into.push_back({op, function.addRegister({type}), std::move(operands)});
      return Operand::ofRegister(into.back().result.value_or(0));
    };
    const std::vector<Instruction> original = std::exchange(into, {});
    const auto restart = [&](bool hasValue) {
      Operand bits = width;
      if (hasValue && step == Step::ClearsLowestBit)
        bits =
            emit(Scalar::counter(), Op::SetBits,
                 {emit(function.registers[variable].type, Op::Copy, {Operand::ofRegister(variable)}), width});
      into.push_back({Op::Copy, counter, {bits}});
    };
    if (id == Function::entry)
      restart(std::ranges::count(function.parameters, variable, &Parameter::value) > 0);
    for (const Instruction& instruction : original) {
      const bool isStep = instruction.result == variable && instruction.operands[0].isRegister() &&
                          steppedValues.contains(instruction.operands[0].id);
      if (isStep) {
        const Operand left = emit(Scalar::counter(), Op::Copy, {Operand::ofRegister(counter)});
        const Operand value =
            emit(function.registers[variable].type, Op::Copy, {Operand::ofRegister(variable)});
        const Operand isPossible = emit(
            Scalar::truth(), Op::Or,
            {emit(Scalar::truth(), Op::Equal, {value, zero}), emit(Scalar::truth(), Op::Less, {zero, left})});
        into.push_back({Op::Assume, {}, {isPossible}});
        const Operand fewer = emit(Scalar::counter(), Op::Subtract, {left, Operand::ofConstant(1)});
        into.push_back({Op::Copy, counter, {fewer}});
      }
      into.push_back(instruction);
      if (!isStep && instruction.result == variable) restart(true);
    }
  }
}

} // namespace

void addBitCounters(Module& module) {
  for (Function& function : module.functions) {
    std::map<std::pair<RegisterId, Step>, std::set<RegisterId>> steps;
    for (const RegisterId variable : function.loops.empty() ? std::set<RegisterId>() : candidatesIn(function))
      for (const auto& [assignment, pattern] : patternsAssignedTo(function, variable))
        if (const std::optional<Step> step = stepOf(pattern);
            step && assignment->operands[0].isRegister() &&
            (step == Step::ClearsLowestBit || !function.registers[variable].type.isSigned ||
             !isShift(function, assignment->operands[0])))
          steps[{variable, *step}].insert(assignment->operands[0].id);
    for (const auto& [step, values] : steps)
      if (isCompared(function, step.first)) addCounter(function, step.first, step.second, values);
  }
}

} // namespace tickbound::models
