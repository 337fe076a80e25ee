#include "analyzer/lowering/procedure_builder.h"

#include <algorithm>

// Pointers as values: their offsets, their comparison, and the blocks of the heap.
namespace tickbound::lowering {

using code::Op;
using pointsto::Region;
using pointsto::Target;
using pointsto::Targets;

Value ProcedureBuilder::pointerOf(const Operand& operand) {
  if (operand.kind == Operand::Kind::Null || operand.smallConstant() == 0) return {0, 0};
  if (operand.kind == Operand::Kind::Object || operand.kind == Operand::Kind::Function) {
    const code::Linkage& named = operand.kind == Operand::Kind::Object
                                     ? static_cast<const code::Linkage&>(self_.module->objects[operand.id])
                                     : self_.module->functions[operand.id];
    return {0,
            named.isWeak ? emitter_.unknown(Range{0, 1}, "the address of the weak `" + named.name + "`") : 1};
  }
  if (!typeOf(operand).isPointer())
    return unknownValue(code::Scalar::pointer(), "a pointer that is not tracked");
  Value value = valueOf(operand);
  const Targets targets = self_.targetsOf(operand);
  if (const Target* sole = targets.sole(); sole != nullptr && sole->isExact() && sole->region.isSingle())
    value.number = Rational(sole->offset);
  return value;
}

/// Whether the offsets of two pointers count from the same place.
bool ProcedureBuilder::shareOrigin(const Targets& first, const Targets& second) const {
  Targets both = first;
  both.add(second);
  if (first.empty() || second.empty()) return false;
  if (both.sole() != nullptr && both.sole()->region.isSingle()) return true;
  return std::ranges::all_of(both, [&](const Target& target) {
    const Region region = target.region;
    return !region.isSingle() && region.kind() != Region::Kind::Mixed &&
           region.kind() != Region::Kind::Function;
  });
}

Value ProcedureBuilder::comparePointers(const Instruction& instruction, const code::Scalar& type) {
  const Op op = instruction.op;
  const bool isEquality = op == Op::Equal || op == Op::NotEqual;
  const std::string origin = "the result of `" + instruction.text + "`, whose pointers may be unrelated";
  if (!isEquality && op != Op::Less && op != Op::LessOrEqual && op != Op::Distance)
    return unknownValue(type, instruction.text);
  if (std::optional<Value> decided = valueByGhosts(instruction)) return *decided;
  const Targets first = self_.targetsOf(instruction.operands[0]);
  const Targets second = self_.targetsOf(instruction.operands[1]);
  const Value left = pointerOf(instruction.operands[0]);
  const Value right = pointerOf(instruction.operands[1]);
  const bool mayBeNull = first.mayBeNull() || second.mayBeNull();
  const bool isOneObject = !first.isNull() && !second.isNull() && !shareOrigin(first, second)
                               ? self_.haveSameOrigin(instruction.operands[0], instruction.operands[1])
                               : shareOrigin(first, second);
  if (!isEquality) {
    // C orders only pointers into one object, but code also asks whether one lies in a pool, or beyond null.
    if (!isOneObject || (op == Op::Distance && first.isNull() != second.isNull()))
      return unknownValue(type, origin);
    const Formula areAlike = !mayBeNull ? Formula() : areBothNullOrNeither(left, right);
    if (op == Op::Distance) return {Term::floor((left.number - right.number) / instruction.amount)};
    const Formula isBelow =
        op == Op::Less ? less(left.number, right.number) : atMost(left.number, right.number);
    return Value::ofCondition((areAlike && isBelow) || (!areAlike && atMost(left.block, 0)));
  }
  Formula areEqual = atMost(left.block, 0) && atMost(right.block, 0);
  if (!first.isNull() && !second.isNull()) {
    if (!isOneObject) return unknownValue(type, origin);
    const Formula meet = equal(left.number, right.number);
    areEqual = mayBeNull ? areEqual || (atLeast(left.block, 1) && atLeast(right.block, 1) && meet) : meet;
  }
  return Value::ofCondition(op == Op::Equal ? areEqual : !areEqual);
}

Value ProcedureBuilder::allocate(const Instruction& instruction) {
  Term size = numberOf(instruction.operands[0]);
  // An undeclared allocator may be handed a negative int.
  if (typeOf(instruction.operands[0]).isSigned) size = Term::positivePart(size);
  const Term replaced = Term::positivePart(pointerOf(instruction.operands[1]).block - 1);
  const Slot result = addSlot(code::Scalar::pointer(), {}, {});
  const auto give = [&](const Term& growth, const Term& block) {
    if (!growth.isZero()) emitter_.emit(action::Tick{growth, "heap"});
    emitter_.assign(result.block.value_or(0), {block});
  };
  // `realloc(p, 0)` may free the block and give null.
  const bool mayFree = !replaced.isZero() && (!size.isConstant() || size.isZero());
  emitter_.choose(mayFree ? 3 : 2, [&](std::size_t outcome) {
    if (outcome == 2) emitter_.emit(action::Assume{atMost(size, 0)});
    give(outcome == 0 ? Term() : size - replaced, outcome == 1 ? size + 1 : 0);
  });
  return {newOffset(instruction), read(result).block};
}

Term ProcedureBuilder::newOffset(const Instruction& instruction) {
  const Targets block = self_.targetsOf(Operand::ofRegister(instruction.result.value_or(0)));
  return block.sole() != nullptr && block.sole()->isExact()
             ? 0
             : emitter_.unknown(std::nullopt, instruction.text);
}

std::optional<std::pair<code::Bytes, std::string>>
ProcedureBuilder::roomForFillLevel(const Instruction& advance) const {
  const auto sourceOf = [this](const Operand& value) {
    return value.isRegister() && isTransient_[value.id] ? definitions_[value.id] : nullptr;
  };
  const Instruction* array = sourceOf(advance.operands[0]);
  const Instruction* count = sourceOf(advance.operands[1]);
  while (count != nullptr && count->op == Op::Copy) count = sourceOf(count->operands[0]);
  if (array == nullptr || array->op != Op::Confine || array->amount == 0 || advance.amount <= 0 ||
      count == nullptr || count->op != Op::Load || !count->access.isOwnField || count->access.isVolatile)
    return std::nullopt;
  const Targets member = self_.targetsOf(advance.operands[0]);
  const Targets level = self_.targetsOf(count->operands[0]);
  const bool areSiblings = member.sole() != nullptr && level.sole() != nullptr &&
                           member.sole()->isConfined() && member.sole()->region == level.sole()->region &&
                           member.sole()->region.isInput();
  return areSiblings ? std::optional(std::pair(array->amount, count->text)) : std::nullopt;
}

Value ProcedureBuilder::advance(const Instruction& instruction) {
  Value pointer = pointerOf(instruction.operands[0]);
  const Term count = numberOf(instruction.operands[1]);
  // Every writer of the struct must keep its fill level within its buffer, or this would be undefined.
  if (const auto room = roomForFillLevel(instruction)) {
    indexLimits_.push_back({procedure_.edges.size(), room->second, true});
    emitter_.emit(action::Assume{atLeast(count, 0) &&
                                 atMost(count * Rational(instruction.amount), Rational(room->first))});
  }
  pointer.number += count * Rational(instruction.amount);
  return pointer;
}

void ProcedureBuilder::addBaseAddresses() {
  forEachInstruction(function_, [&](const Instruction& instruction) {
    if (instruction.op != Op::Address || !instruction.result) return;
    const Targets pointer = self_.targetsOf(instruction.operands[0]);
    const Target* sole = pointer.sole();
    // A local may get another address each time that its block is entered.
    if (sole == nullptr || !sole->region.isSingle() || sole->region.kind() == Region::Kind::Block ||
        self_.isLocal(sole->region) || baseAddresses_.contains(sole->region))
      return;
    baseAddresses_[sole->region] =
        emitter_.unknown(function_.registers[*instruction.result].type.range(), instruction.text);
  });
}

Value ProcedureBuilder::addressOf(const Instruction& instruction, const code::Scalar& type) {
  const Targets pointer = self_.targetsOf(instruction.operands[0]);
  if (pointer.sole() == nullptr || pointer.mayBeNull() || !baseAddresses_.contains(pointer.sole()->region))
    return unknownValue(type, instruction.text);
  return {baseAddresses_.at(pointer.sole()->region) + pointerOf(instruction.operands[0]).number};
}

/// The container of a null member is null only if the member is its first.
Value ProcedureBuilder::containerOf(const Instruction& instruction) {
  Value pointer = pointerOf(instruction.operands[0]);
  if (!pointer.block.isConstant() || pointer.block.isZero())
    pointer.block = emitter_.unknown(blockRange(), instruction.text, [&](const Term& block) {
      return equal(block, pointer.block) || (atMost(pointer.block, 0) && equal(block, 1));
    });
  return pointer;
}

Value ProcedureBuilder::fallback(const Instruction& instruction) {
  const Value first = pointerOf(instruction.operands[0]);
  const Value second = pointerOf(instruction.operands[1]);
  const Slot result = addSlot(code::Scalar::pointer(), {}, {});
  emitter_.choose(2, [&](std::size_t isNull) {
    emitter_.emit(action::Assume{isNull == 1 ? atMost(first.block, 0) : atLeast(first.block, 1)});
    write(result, isNull == 1 ? second : first);
  });
  return read(result);
}

Value ProcedureBuilder::search(const Instruction& instruction) {
  const Value start = pointerOf(instruction.operands[0]);
  const Term count = numberOf(instruction.operands[1]);
  const Slot result = addSlot(code::Scalar::pointer(), {}, {});
  const Term offset = Term::of(result.number);
  const Term block = Term::of(result.block.value_or(0));
  emitter_.havoc(result.block.value_or(0), instruction.text,
                 atMost(block, 0) || (greater(count, 0) && equal(block, start.block)));
  emitter_.havoc(result.number, instruction.text,
                 atLeast(offset, start.number) && (less(offset, start.number + count) ||
                                                   (atMost(count, 0) && equal(offset, start.number))));
  return read(result);
}

} // namespace tickbound::lowering
