#include "analyzer/models/lowest_bit.h"

#include <algorithm>

namespace tickbound::models {
namespace {

using namespace code;
using Above = BitPattern::Above;
using Patterns = std::map<RegisterId, BitPattern>;

unsigned combined(Op op, unsigned a, unsigned b) {
  return op == Op::And ? a & b : op == Op::Or ? a | b : a ^ b;
}

Above combined(Op op, Above a, Above b) {
  if (a != Above::Unknown && b != Above::Unknown)
    return static_cast<Above>(combined(op, static_cast<unsigned>(a), static_cast<unsigned>(b)));
  return op == Op::And && (a == Above::Zeros || b == Above::Zeros) ? Above::Zeros : Above::Unknown;
}

BitPattern combined(Op op, const BitPattern& a, const BitPattern& b) {
  const auto bit = [op](bool first, bool second) {
    return combined(op, first ? 1U : 0U, second ? 1U : 0U) != 0;
  };
  return {bit(a.below, b.below), bit(a.lowest, b.lowest), combined(op, a.above, b.above)};
}

constexpr BitPattern allOnes{true, true, Above::Ones};

/// a + b + carry. The bits below may be none, so they must hand on the carry that they take.
std::optional<BitPattern> sum(const BitPattern& a, const BitPattern& b, bool carry) {
  const auto majority = [&](bool first, bool second) {
    return (first && second) || (carry && (first || second));
  };
  if (majority(a.below, b.below) != carry) return std::nullopt;
  BitPattern result{(a.below != b.below) != carry, (a.lowest != b.lowest) != carry, Above::Unknown};
  carry = majority(a.lowest, b.lowest);
  // So must the bits above, whatever those of x are.
  const Above differing = combined(Op::Xor, a.above, b.above);
  if (combined(carry ? Op::Or : Op::And, a.above, b.above) == (carry ? Above::Ones : Above::Zeros))
    result.above = carry ? combined(Op::Xor, differing, Above::Ones) : differing;
  return result;
}

class Evaluator {
public:
  Evaluator(const Function& function, RegisterId variable)
      : function_(function), variable_(variable), type_(function.registers[variable].type) {}

  /// Only the low bits count, as many as the variable has.
  [[nodiscard]] std::optional<BitPattern> resultOf(const Instruction& instruction,
                                                   const Patterns& known) const {
    const Op op = instruction.op;
    const std::vector<Operand>& operands = instruction.operands;
    const std::optional<BitPattern> a = operands.empty() ? std::nullopt : patternOf(operands[0], known);
    if (op == Op::Copy && a && a->isIndex)
      return function_.registers[*instruction.result].type.bits >= 8 ? a : std::nullopt;
    if (op == Op::LowestBit)
      return a == BitPattern::ofVariable() ? std::optional(BitPattern{.isIndex = true}) : std::nullopt;
    if (function_.registers[instruction.result.value_or(0)].type.bits < type_.bits) return std::nullopt;
    if (op == Op::Copy) return a;
    if (operands.size() != 2) return std::nullopt;
    const std::optional<BitPattern> b = patternOf(operands[1], known);
    if (op == Op::ShiftLeft && operands[0].smallConstant() == 1 && b && b->isIndex)
      return BitPattern{false, true, Above::Zeros};
    if ((a && a->isIndex) || (b && b->isIndex)) return std::nullopt;
    return onBits(op, operands, a, b);
  }

private:
  [[nodiscard]] static std::optional<BitPattern> onBits(Op op, const std::vector<Operand>& operands,
                                                        const std::optional<BitPattern>& a,
                                                        const std::optional<BitPattern>& b) {
    if (a && operands[1].smallConstant() == 1 && (op == Op::Add || op == Op::Subtract))
      return op == Op::Add ? sum(*a, {false, false, Above::Zeros}, true) : sum(*a, allOnes, false);
    if (a && !a->below && op == Op::ShiftLeft && operands[1].smallConstant() > 0) return BitPattern();
    if (a && !a->below && op == Op::Multiply && operands[1].smallConstant().value_or(1) % 2 == 0)
      return BitPattern();
    if (op == Op::And && (a == BitPattern() || b == BitPattern())) return BitPattern();
    if (!a || !b) return std::nullopt;
    if (op == Op::Add) return sum(*a, *b, false);
    if (op == Op::Subtract) return sum(*a, combined(Op::Xor, *b, allOnes), true);
    return op >= Op::And && op <= Op::Xor ? std::optional(combined(op, *a, *b)) : std::nullopt;
  }

  [[nodiscard]] std::optional<BitPattern> patternOf(const Operand& operand, const Patterns& known) const {
    if (operand.kind == Operand::Kind::Constant) {
      const Rational period = Rational(2).pow(type_.bits);
      if ((operand.constant / period).isInteger()) return BitPattern{false, false, Above::Zeros};
      return ((operand.constant + 1) / period).isInteger() ? std::optional(allOnes) : std::nullopt;
    }
    if (!operand.isRegister()) return std::nullopt;
    if (operand.id == variable_) return BitPattern::ofVariable();
    const auto found = known.find(operand.id);
    return found != known.end() ? std::optional(found->second) : std::nullopt;
  }

  const Function& function_;
  RegisterId variable_;
  Scalar type_;
};

} // namespace

// One pass in reverse postorder; a block that a later one leads back to starts with nothing known.
std::map<const Instruction*, BitPattern> patternsAssignedTo(const Function& function, RegisterId variable) {
  const Evaluator evaluator(function, variable);
  const std::vector<BlockId> order = reversePostorder(function);
  std::vector<std::optional<Patterns>> onEntry(function.blocks.size());
  std::vector<bool> isPassed(function.blocks.size());
  for (const BlockId id : order) {
    isPassed[id] = true;
    for (const BlockId next : function.blocks[id].successors)
      if (isPassed[next]) onEntry[next].emplace();
  }
  std::map<const Instruction*, BitPattern> assigned;
  for (const BlockId id : order) {
    Patterns known = onEntry[id].value_or(Patterns());
    for (const Instruction& instruction : function.blocks[id].instructions) {
      if (instruction.op == Op::ReturnsTwice) known.clear();
      if (!instruction.result) continue;
      const std::optional<BitPattern> pattern = evaluator.resultOf(instruction, known);
      known.erase(*instruction.result);
      if (instruction.result == variable) known.clear();
      if (pattern && instruction.result == variable && !pattern->isIndex)
        assigned.emplace(&instruction, *pattern);
      if (pattern && instruction.result != variable) known.emplace(*instruction.result, *pattern);
    }
    for (const BlockId next : function.blocks[id].successors) {
      if (!onEntry[next]) onEntry[next] = known;
      std::erase_if(*onEntry[next], [&](const auto& entry) {
        return !known.contains(entry.first) || known.at(entry.first) != entry.second;
      });
    }
  }
  return assigned;
}

} // namespace tickbound::models
