#include "verification/search/machine.h"

// A run's objects, and its loads and stores.
namespace tickbound::verification::search {

using code::Op;
using Kind = Value::Kind;

namespace {

/// Keeps sums of offsets within `Bytes`.
constexpr code::Bytes largestOffset = code::Bytes{1} << 40;

code::Access character() { return {.type = code::Scalar::integer(8, true), .size = 1}; }

} // namespace

Value Machine::addBlock(Block block) {
  ++state_->effects;
  work_ += 10;
  state_->blocks.emplace(state_->nextBlock, std::make_shared<Block>(std::move(block)));
  return {Kind::Address, state_->nextBlock++};
}

Value Machine::addressOf(code::ObjectId id) {
  const code::Object& object = module_.objects[id];
  if (object.isStatic) return object.isWeak ? Value() : Value{Kind::Address, id};
  const auto& locals = state_->frames.back()->locals;
  if (const auto known = locals.find(id); known != locals.end()) return {Kind::Address, known->second};
  Value address =
      addBlock({Contents(Kind::Unset), Rational(module_.types[object.type].size), object.name, object.type});
  frame().locals.emplace(id, address.id);
  return address;
}

void Machine::declareArray(const Instruction& instruction) {
  if (instruction.operands.size() < 2) return;
  const Term size = numberOf(instruction.operands[0]);
  if (!isNonNegative(size - 1)) giveUp("the length of an array can be less than 1");
  const code::ObjectId id = instruction.operands[1].id;
  if (const auto earlier = frame().locals.find(id); earlier != frame().locals.end())
    state_->blocks.erase(earlier->second);
  const BlockId block =
      addBlock({Contents(Kind::Unset), size, module_.objects[id].name, module_.objects[id].type}).id;
  frame().locals[id] = block;
}

Block Machine::staticBlock(code::ObjectId id) {
  const code::Object& object = module_.objects[id];
  Block block{Contents(Kind::Unset), Rational(module_.types[object.type].size), object.name, object.type};
  block.isConstant = object.isConstant;
  const bool mayHaveChanged = !start_.isEntry && object.isWritten && !object.isConstant;
  if (!object.contents) block.contents = Contents(Kind::Opaque);
  block.isInput = mayHaveChanged && object.isAtFileScope && !module_.types[object.type].isConst;
  if (block.isInput) block.contents = Contents(Kind::Unset);
  if (block.isInput || !object.contents) return block;
  if (mayHaveChanged && narrowing_.empty())
    narrowing_ = "only the initial value of `" + object.name + "` was tried";
  block.contents = Contents(Kind::Zeros);
  work_ += 4 * static_cast<long>(object.contents->size());
  for (const auto& [offset, datum] : *object.contents) {
    Value value = valueOf(datum.value);
    if (value.kind == Kind::Address) value.number = Rational(datum.displacement);
    block.contents.write(offset, datum.size, std::move(value));
  }
  return block;
}

Value Machine::inputPointer(const std::string& name, code::TypeId pointee) {
  if (module_.types[pointee].shape == code::Type::Shape::Function) return {};
  if (narrowing_.empty())
    narrowing_ = "`" + name + "` was only tried as null and as a pointer to memory of its own";
  if (!alternatives_) pointees_[state_->nextBlock] = {name, module_.types[pointee].size};
  return addBlock(
      {.contents = Contents(Kind::Unset), .name = name, .type = pointee, .isPointee = true, .isInput = true});
}

const Block& Machine::blockAt(const Value& address) {
  // The access traps, so no assertion comes after it.
  if (address.kind == Kind::Null) throw Stop{Stop::Kind::Ended};
  if (address.kind != Kind::Address) giveUp("a pointer is not modelled exactly");
  ++state_->effects;
  work_ += 2;
  if (const auto found = state_->blocks.find(address.id); found != state_->blocks.end()) {
    if (found->second->isPointee && !found->second->isAbsent) ownBlock(address.id).isAbsent = 0;
    if (found->second->isPointee && isNull(address)) throw Stop{Stop::Kind::Ended};
    return *found->second;
  }
  if (address.id >= module_.objects.size()) giveUp("memory is used after the end of its life");
  return *state_->blocks.emplace(address.id, std::make_shared<Block>(staticBlock(address.id))).first->second;
}

Block& Machine::ownBlock(BlockId id) {
  std::shared_ptr<Block>& block = state_->blocks.at(id);
  if (block.use_count() > 1) {
    work_ += 10 + (6 * static_cast<long>(block->contents.size()));
    block = std::make_shared<Block>(*block);
  }
  return *block;
}

bool Machine::isNull(const Value& pointer) {
  const auto found = pointer.kind == Kind::Address ? state_->blocks.find(pointer.id) : state_->blocks.end();
  if (found == state_->blocks.end() || !found->second->isPointee) return pointer.kind == Kind::Null;
  if (!found->second->isAbsent) {
    Term choice = choose({0, 1}, "null", [&] { return found->second->name; });
    ownBlock(pointer.id).isAbsent = std::move(choice);
  }
  return !isZero(state_->path.resolved(*found->second->isAbsent));
}

Contents& Machine::contentsAt(const Value& address) {
  if (blockAt(address).isConstant) giveUp("a constant is written");
  return ownBlock(address.id).contents;
}

code::Bytes Machine::offsetOf(const Value& address, Bytes size) {
  const Term end = state_->path.resolved(blockAt(address).size.value_or(Rational(largestOffset)));
  if (!isNonNegative(address.number) || !isNonNegative(end - address.number - Rational(size)))
    giveUp("an access can lie outside its object");
  const Rational offset = constantOf(address.number);
  if (offset > largestOffset) giveUp("an object is too large");
  const Bytes start = offset.toLong().value_or(0);
  if (const auto found = pointees_.find(address.id); found != pointees_.end()) {
    found->second.size = std::max(found->second.size, start + size);
    found->second.isAccessed = true;
  }
  return start;
}

Value Machine::load(const Value& address, const code::Access& access) {
  const Scalar& type = access.type;
  const bool isInteger = type.kind == Scalar::Kind::Integer;
  const Bytes offset = offsetOf(address, access.size);
  if (access.isBitField || (!isInteger && !type.isPointer())) return {};
  const Block& block = blockAt(address);
  const auto part = [&] { return partOf(module_.types, block, offset, access.size); };
  const auto source = [&] { return part().source; };
  if (access.isVolatile) return isInteger ? Value::of(choose(rangeOf(type), "volatile", source)) : Value();
  Value value = block.contents.read(offset, access.size);
  if (value.kind == Kind::Zeros) return isInteger ? Value::of(0) : Value{Kind::Null};
  if (value.kind != Kind::Unset) {
    value.number = state_->path.resolved(value.number);
    return converted(value, type);
  }
  if (isInteger) {
    value = Value::of(choose(rangeOf(type), block.isInput ? "input" : "uninitialised", source));
  } else {
    const Part pointer = part();
    if (!block.isInput || !pointer.type || module_.types[*pointer.type].shape != code::Type::Shape::Pointer)
      return {};
    value = inputPointer(pointer.source, module_.types[*pointer.type].element);
  }
  contentsAt(address).write(offset, access.size, value);
  return value;
}

void Machine::store(const Value& address, const code::Access& access, const Value& value) {
  const Bytes offset = offsetOf(address, access.size);
  const bool isExact = !access.isBitField && access.type.kind != Scalar::Kind::Counter && !value.isUniform();
  Value stored = isExact ? converted(value, access.type) : Value();
  work_ += 4;
  contentsAt(address).write(offset, access.size, std::move(stored));
}

void Machine::overwrite(const Instruction& instruction) {
  const std::vector<Operand>& operands = instruction.operands;
  Value address = valueOf(operands[0]);
  if (instruction.op == Op::Terminate) {
    address.number += numberOf(operands[1]);
    return store(address, character(), Value::of(0));
  }
  const bool isCopy = instruction.op == Op::CopyBytes;
  const Value count = valueOf(operands[isCopy ? 2 : 1]);
  if (!count.isNumber()) {
    // The library's models say so of each pointer that may be written through, even if it is null.
    if (address.kind != Kind::Null && !blockAt(address).isConstant)
      contentsAt(address) = Contents(Kind::Opaque);
    return;
  }
  if (!isNonNegative(count.number) || isNonNegative(count.number - Rational(largestOffset)))
    giveUp("a count of bytes can be too large");
  const Bytes size = constantOf(count.number).toLong().value_or(0);
  if (size == 0) return;
  const Bytes offset = offsetOf(address, size);
  const Value source = valueOf(operands[isCopy ? 1 : 2]);
  if (!isCopy) {
    const bool clears = source.isNumber() && source.number.isZero();
    return contentsAt(address).write(offset, size, {clears ? Kind::Zeros : Kind::Opaque});
  }
  const Bytes sourceOffset = offsetOf(source, size);
  Contents& target = contentsAt(address);
  const Contents& original = blockAt(source).contents;
  work_ += 4 * std::min(size, static_cast<long>(original.size()));
  target.copy(offset, size, original, sourceOffset);
}

Term Machine::stringLength(Value address) {
  for (int length = 0;; ++length, address.number += 1) {
    const Value byte = load(address, character());
    if (!byte.isNumber()) giveUp("a string is not modelled exactly");
    if (isZero(byte.number)) return length;
  }
}

Value Machine::allocate(const Instruction& instruction) {
  const Term size = numberOf(instruction.operands[0]);
  const Value replaced = valueOf(instruction.operands[1]);
  const std::string& callee = modelledCallee();
  if (!state_->allocationFails)
    state_->allocationFails = choose({0, 1}, "allocation", [&] { return callee; });
  const bool fails = !isZero(state_->path.resolved(*state_->allocationFails));
  if (!fails && (!isNonNegative(size) || isNonNegative(size - Rational(largestOffset))))
    giveUp("an allocation can be too large");
  if (!fails) release(replaced);
  state_->allocationFails.reset();
  if (fails) return {Kind::Null};
  if (start_.tracksPeak && start_.metric.kind == Metric::Kind::Heap) {
    if (state_->hasFreedInput) giveUp("it allocates after freeing an input, whose size is not known");
    state_->cost += size;
  }
  const Kind fresh = callee == "calloc" ? Kind::Zeros : callee == "malloc" ? Kind::Unset : Kind::Opaque;
  return addBlock(
      {.contents = Contents(fresh), .size = size, .name = "a block from " + callee, .isOnHeap = true});
}

void Machine::release(const Value& address) {
  if (isNull(address)) return;
  const bool mayBeFreed = blockAt(address).isOnHeap || blockAt(address).isPointee;
  if (!mayBeFreed || !isZero(address.number)) giveUp("what is freed was not allocated");
  const std::optional<Term>& size = blockAt(address).size;
  state_->hasFreedInput |= !size;
  if (size && start_.tracksPeak && start_.metric.kind == Metric::Kind::Heap) state_->cost -= *size;
  state_->blocks.erase(address.id);
}

} // namespace tickbound::verification::search
