#include "analyzer/models/models.h"

#include <algorithm>

// Arithmetic over the integers cannot see that `x &= x - 1` or `x <<= 1` uses up one of x's bits. A counter
// of the bits that are left says so: it starts at x's length or the type's width, and is positive while x is
// not 0.
namespace tickbound::models {

using namespace code;

namespace {

enum class Step : std::uint8_t { ClearsLowestBit, AddsLowZero };

/// Reads the expression that one block computes for an assignment to `variable`.
class Matcher {
public:
  Matcher(const Function& function, const Block& block, std::size_t assignment)
      : function_(function), variable_(block.instructions[assignment].result.value_or(0)) {
    for (std::size_t end = assignment; end > 0 && block.instructions[end - 1].result != variable_; --end)
      if (const Instruction& earlier = block.instructions[end - 1];
          earlier.result && function.registers[*earlier.result].name.empty())
        definitions_.emplace(*earlier.result, &earlier);
  }

  [[nodiscard]] std::optional<Step> stepOf(const Operand& value) const {
    const Instruction* top = definitionOf(value);
    if (top == nullptr || top->operands.size() != 2) return std::nullopt;
    if (combines(*top, Op::And, &Matcher::isPredecessor) || combines(*top, Op::Xor, &Matcher::isLowestBit) ||
        (isVariable(top->operands[0]) && combines(*top, Op::Subtract, &Matcher::isLowestBit)))
      return Step::ClearsLowestBit;
    const Scalar& type = function_.registers[variable_].type;
    const bool shiftsOut = top->op == Op::ShiftLeft && !type.isSigned && isVariable(top->operands[0]) &&
                           top->operands[1].smallConstant() > 0;
    return shiftsOut || combines(*top, Op::Add, &Matcher::isLowestBit) ? std::optional(Step::AddsLowZero)
                                                                       : std::nullopt;
  }

private:
  /// Looks through conversions that keep all of the variable's bits.
  [[nodiscard]] const Instruction* definitionOf(const Operand& value) const {
    const auto found = value.isRegister() ? definitions_.find(value.id) : definitions_.end();
    if (found == definitions_.end() ||
        function_.registers[value.id].type.bits < function_.registers[variable_].type.bits)
      return nullptr;
    const Instruction& definition = *found->second;
    const bool isConversion = definition.op == Op::Copy && definition.operands[0].isRegister() &&
                              definition.operands[0].id != variable_;
    return isConversion ? definitionOf(definition.operands[0]) : &definition;
  }

  [[nodiscard]] bool isVariable(const Operand& value) const {
    const Instruction* read = definitionOf(value);
    return read != nullptr && read->op == Op::Copy && read->operands[0].isRegister();
  }
  [[nodiscard]] bool isPredecessor(const Operand& value) const {
    const Instruction* sum = definitionOf(value);
    return sum != nullptr && sum->op == Op::Subtract && isVariable(sum->operands[0]) &&
           sum->operands[1].smallConstant() == 1;
  }
  [[nodiscard]] bool isNegation(const Operand& value) const {
    const Instruction* sum = definitionOf(value);
    return sum != nullptr && sum->op == Op::Subtract && sum->operands[0].smallConstant() == 0 &&
           isVariable(sum->operands[1]);
  }
  [[nodiscard]] bool isLowestBit(const Operand& value) const {
    const Instruction* mask = definitionOf(value);
    return mask != nullptr && combines(*mask, Op::And, &Matcher::isNegation);
  }
  /// Whether the operation is `op`, of the variable and of what `isOther` accepts.
  [[nodiscard]] bool combines(const Instruction& operation, Op op,
                              bool (Matcher::*isOther)(const Operand&) const) const {
    const std::vector<Operand>& operands = operation.operands;
    return operation.op == op && ((isVariable(operands[0]) && (this->*isOther)(operands[1])) ||
                                  (isVariable(operands[1]) && (this->*isOther)(operands[0])));
  }

  const Function& function_;
  RegisterId variable_;
  std::map<RegisterId, const Instruction*> definitions_;
};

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
    for (const Block& block : function.blocks) {
      for (std::size_t index = 0; index < block.instructions.size(); ++index) {
        const Instruction& assignment = block.instructions[index];
        if (!assignment.result || function.registers[*assignment.result].name.empty() ||
            !function.registers[*assignment.result].type.range())
          continue;
        if (const std::optional<Step> step = Matcher(function, block, index).stepOf(assignment.operands[0]))
          steps[{*assignment.result, *step}].insert(assignment.operands[0].id);
      }
    }
    for (const auto& [step, values] : steps)
      if (isCompared(function, step.first)) addCounter(function, step.first, step.second, values);
  }
}

} // namespace tickbound::models
