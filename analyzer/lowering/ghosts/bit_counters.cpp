#include "analyzer/lowering/arithmetic.h"
#include "analyzer/lowering/procedure_builder.h"
#include "analyzer/models/lowest_bit.h"

#include <algorithm>
#include <ranges>

// Arithmetic over the integers cannot see that `x &= x - 1` or `x <<= 1` uses up one of x's bits. A counter
// of the bits that are left says so: it starts at x's length or the type's width, and is positive while x is
// not 0.
namespace tickbound::lowering {
namespace {

using namespace code;
using models::BitPattern;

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

class BitCounters final : public GhostMeasure {
public:
  using GhostMeasure::GhostMeasure;

  void enter() override {
    for (const RegisterId variable :
         function_.loops.empty() ? std::set<RegisterId>() : candidatesIn(function_))
      for (const auto& [assignment, pattern] : models::patternsAssignedTo(function_, variable))
        if (const std::optional<Step> step = stepOf(pattern);
            step && assignment->operands[0].isRegister() &&
            (step == Step::ClearsLowestBit || !function_.registers[variable].type.isSigned ||
             !isShift(function_, assignment->operands[0])))
          counters_[{variable, *step}].steps.insert(assignment);
    std::erase_if(counters_, [&](const auto& entry) { return !isCompared(function_, entry.first.first); });
    for (auto& [key, counter] : counters_ | std::views::reverse) {
      counter.left =
          emitter_.addVariable(std::nullopt, "bits left in " + function_.registers[key.first].name);
      restart(key, std::ranges::count(function_.parameters, key.first, &Parameter::value) > 0);
    }
  }

  void before(const Instruction& instruction) override {
    for (const auto& [key, counter] : counters_) {
      if (!counter.steps.contains(&instruction)) continue;
      const Term left = Term::of(counter.left);
      emitter_.emit(action::Assume{!builder_.truthOf(Operand::ofRegister(key.first)) || greater(left, 0)});
      emitter_.assign(counter.left, {left - 1});
    }
  }

  void after(const Instruction& instruction) override {
    for (const auto& [key, counter] : counters_ | std::views::reverse)
      if (instruction.op == Op::ReturnsTwice)
        emitter_.havoc(counter.left, "unknown after `longjmp`");
      else if (instruction.result == key.first && !counter.steps.contains(&instruction))
        restart(key, true);
  }

private:
  using Key = std::pair<RegisterId, Step>;
  struct Counter {
    /// The assignments that use up a bit.
    std::set<const Instruction*> steps;
    VariableId left = 0;
  };

  void restart(const Key& key, bool hasValue) {
    const auto [variable, step] = key;
    Value bits{Rational(function_.registers[variable].type.bits)};
    if (hasValue && step == Step::ClearsLowestBit)
      bits = computed(emitter_, {Op::SetBits}, Scalar::counter(),
                      {builder_.numberOf(Operand::ofRegister(variable))}, bits);
    emitter_.assign(counters_.at(key).left, bits);
  }

  std::map<Key, Counter> counters_;
};

} // namespace

std::unique_ptr<GhostMeasure> bitCounters(ProcedureBuilder& builder) {
  return std::make_unique<BitCounters>(builder);
}

} // namespace tickbound::lowering
