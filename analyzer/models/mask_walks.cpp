// A mask that walks down the bits of a word, as in `for (m = TOP; a & (m - 1); m >>= 1)`, cannot pass the
// word's lowest set bit. A ghost holds the value of that bit, or 2^width if there is none.
#include "analyzer/models/models.h"

#include <algorithm>

namespace tickbound::models {
namespace {

using namespace code;

class MaskWalks {
public:
  explicit MaskWalks(Function& function) : function_(function), definitions_(function.registers.size()) {
    forEachInstruction(function, [&](const Instruction& instruction) {
      if (instruction.result)
        definitions_[*instruction.result].push_back(
            {instruction.op, instruction.result, instruction.operands, instruction.amount});
    });
  }

  void run() {
    for (Block& block : function_.blocks)
      for (Instruction& instruction : std::exchange(block.instructions, {})) {
        into_ = &block.instructions;
        if (into_->emplace_back(std::move(instruction)).op != Op::And || !into_->back().result) continue;
        instruction = into_->back();
        addFacts(Operand::ofRegister(*instruction.result), instruction.operands[0], instruction.operands[1]);
        addFacts(Operand::ofRegister(*instruction.result), instruction.operands[1], instruction.operands[0]);
      }
    into_ = &function_.blocks[Function::entry].instructions;
    const std::vector<Instruction> rest = std::exchange(*into_, {});
    for (const auto& [word, ghost] : ghosts_) define(word, ghost);
    into_->insert(into_->end(), rest.begin(), rest.end());
  }

private:
  [[nodiscard]] const Instruction* definitionOf(const Operand& value) const {
    const bool isTemporary =
        value.isRegister() && value.id < definitions_.size() && function_.registers[value.id].name.empty();
    return isTemporary && definitions_[value.id].size() == 1 ? &definitions_[value.id].front() : nullptr;
  }

  /// The unsigned variable that a value is a copy of.
  [[nodiscard]] std::optional<RegisterId> variableIn(const Operand& value) const {
    if (!value.isRegister()) return std::nullopt;
    const Register& holder = function_.registers[value.id];
    if (!holder.name.empty())
      return holder.type.range() && !holder.type.isSigned ? std::optional(value.id) : std::nullopt;
    const Instruction* copy = definitionOf(value);
    const auto variable =
        copy != nullptr && copy->op == Op::Copy ? variableIn(copy->operands[0]) : std::nullopt;
    return variable && holder.type.bits >=
                           function_.registers[*variable].type.bits + (holder.type.isSigned ? 1 : 0)
               ? variable
               : std::nullopt;
  }

  /// Whether the value has at most one bit set, given that the mask has.
  [[nodiscard]] bool hasOneBit(const Operand& value, RegisterId mask, bool& isShifted) const {
    if (value.kind == Operand::Kind::Constant)
      return value.constant > 0 &&
             Rational::bitwise(BitwiseOp::And, value.constant, value.constant - 1).isZero();
    if (variableIn(value) == mask) return true;
    const Instruction* definition = definitionOf(value);
    if (definition == nullptr || (definition->op != Op::ShiftRight && definition->op != Op::Copy))
      return false;
    isShifted |= definition->op == Op::ShiftRight;
    // A conversion to a signed type may set the sign, and with it all higher bits.
    return (definition->op == Op::ShiftRight || !function_.registers[value.id].type.isSigned) &&
           hasOneBit(definition->operands[0], mask, isShifted);
  }

  [[nodiscard]] bool isParameter(RegisterId id) const {
    return std::ranges::count(function_.parameters, id, &Parameter::value) > 0;
  }

  [[nodiscard]] bool isWalkingMask(const Operand& value) const {
    const std::optional<RegisterId> mask = variableIn(value);
    bool isShifted = false;
    return mask && !isParameter(*mask) &&
           std::ranges::all_of(definitions_[*mask],
                               [&](const Instruction& assignment) {
                                 if (assignment.op != Op::Copy) return false;
                                 const Instruction* source = definitionOf(assignment.operands[0]);
                                 return (source != nullptr && source->op == Op::Unknown &&
                                         source->amount == 1) ||
                                        hasOneBit(assignment.operands[0], *mask, isShifted);
                               }) &&
           isShifted;
  }

  Operand emit(Op op, const Operand& a, const Operand& b) {
    const bool isTest = op != Op::Unknown && op != Op::Add;
    into_->push_back({op, function_.addRegister({isTest ? Scalar::truth() : Scalar::counter()}), {a, b}});
    return Operand::ofRegister(into_->back().result.value_or(0));
  }

  void assumeEither(const Operand& a, const Operand& b) {
    into_->push_back({Op::Assume, {}, {emit(Op::Or, a, b)}});
  }

  void addFacts(const Operand& result, const Operand& word, const Operand& other) {
    const std::optional<RegisterId> parameter = variableIn(word);
    if (!parameter || !isParameter(*parameter) || !definitions_[*parameter].empty()) return;
    const Instruction* difference = definitionOf(other);
    const bool isBelow = difference != nullptr && difference->op == Op::Subtract &&
                         difference->operands[1].smallConstant() == 1;
    const Operand mask = isBelow ? difference->operands[0] : other;
    if (!isWalkingMask(mask)) return;
    if (!ghosts_.contains(*parameter))
      ghosts_[*parameter] =
          function_.addRegister({Scalar::counter(), "lowest bit of " + function_.registers[*parameter].name});
    const Operand lowest = Operand::ofRegister(ghosts_.at(*parameter));
    const Operand zero = Operand::ofConstant(0);
    assumeEither(emit(Op::LessOrEqual, mask, lowest),
                 emit(Op::LessOrEqual, emit(Op::Add, lowest, lowest), mask));
    if (isBelow)
      assumeEither(emit(Op::Or, emit(Op::Less, lowest, mask), emit(Op::Equal, mask, zero)),
                   emit(Op::Equal, result, zero));
    else
      assumeEither(emit(Op::NotEqual, mask, lowest), emit(Op::Equal, result, mask));
  }

  void define(RegisterId parameter, RegisterId ghost) {
    const Operand word = Operand::ofRegister(parameter);
    const Rational period = Rational(2).pow(function_.registers[parameter].type.bits);
    const Operand lowest = emit(Op::Unknown, Operand::ofConstant(1), Operand::ofConstant(period));
    assumeEither(emit(Op::Equal, word, Operand::ofConstant(0)),
                 emit(Op::LessOrEqual, lowest, Operand::ofConstant(period / 2)));
    into_->push_back({Op::Copy, ghost, {lowest}});
  }

  Function& function_;
  std::vector<std::vector<Instruction>> definitions_;
  /// By parameter.
  std::map<RegisterId, RegisterId> ghosts_;
  std::vector<Instruction>* into_ = nullptr;
};

} // namespace

void addLowestBits(Module& module) {
  for (Function& function : module.functions) {
    bool shifts = false;
    forEachInstruction(function, [&](const Instruction& one) { shifts |= one.op == Op::ShiftRight; });
    if (shifts && !function.loops.empty()) MaskWalks(function).run();
  }
}

} // namespace tickbound::models
