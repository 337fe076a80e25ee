#include "analyzer/lowering/procedure_builder.h"

#include "analyzer/lowering/arithmetic.h"

#include <algorithm>

namespace tickbound::lowering {

using code::Op;
using code::Scalar;

ProcedureBuilder::ProcedureBuilder(ProgramBuilder& whole, ProcedureId number)
    : whole_(whole), number_(number), id_(whole.versionOf(number).instance), self_(whole.instance(id_)),
      function_(*self_.function), globals_(whole.globalsOf(id_)), emitter_(whole.program(), procedure_) {}

Procedure ProcedureBuilder::build() {
  procedure_.name = function_.name;
  procedure_.place = function_.place;
  procedure_.frameBytes = function_.frameBytes;
  procedure_.assumptions = function_.assumptions;
  for (const code::Parameter& parameter : function_.parameters)
    if (!parameter.name.empty() || !parameter.isPrivateCopy)
      procedure_.parameterNames.push_back(parameter.name);
  for (const code::SourceLoop& loop : function_.loops) {
    procedure_.loops.emplace_back().place = loop.place;
    if (!loop.limit) continue;
    procedure_.loops.back().annotatedLimit = Term::of(slotOf(*loop.limit).number);
    procedure_.assumptions.push_back(
        {loop.place, "loop-bound", "the loop keeps to " + loop.limitText, {}, {}});
  }
  classifyRegisters();
  procedure_.edges.reserve(function_.registers.size());
  // The frame itself has no line.
  procedure_.growsFrame =
      std::ranges::any_of(stackHeld_, [](const auto& site) { return site.first->line != 0; });
  emitter_.setLine(function_.place.line);
  addParameters();
  ghosts_ = ghostMeasuresFor(*this);
  for (const auto& ghost : ghosts_) ghost->addParameters();
  forgetGlobalsOfOthers();
  addResults();
  assumeConfiguredRanges();
  assumeSeparation();
  addBaseAddresses();
  for (const auto& ghost : ghosts_) ghost->enter();
  for (const auto& [site, held] : stackHeld_) emitter_.assign(held, {0});
  for (std::size_t count = function_.blocks.size(); count > 0; --count)
    blockStarts_.push_back(procedure_.addNode());
  emitter_.jump(blockStarts_[code::Function::entry]);
  for (const code::BlockId id : reversePostorder(function_)) lowerBlock(id);

  for (const IndexLimit& limit : keepUsefulIndexLimits(procedure_, indexLimits_))
    assume("array-index", "`" + limit.text + "` stays within its array", procedure_.edges[limit.edge].line);
  whole_.bytesOf(number_) = addCursorBytes(whole_.program(), procedure_, byteUses_,
                                           whole_.precedesCallers(number_) && !self_.context.isOpaque);
  dropDeadHavocs(procedure_, globalUses());
  for (const auto& ghost : ghosts_) ghost->finish();
  simplify(procedure_);
  return std::move(procedure_);
}

GlobalUses ProcedureBuilder::globalUses() const {
  GlobalUses uses;
  for (const auto& [cell, variable] : globals_) {
    if (whole_.isWatched(cell)) uses.watched.insert(variable);
    if (whole_.sharesWithCallers(id_, cell)) uses.byCallers.insert(variable);
  }
  for (const ProcedureId callee : whole_.calleesOf(number_)) {
    const pointsto::InstanceId instance = whole_.versionOf(callee).instance;
    if (const auto [read, isNew] = uses.byCallee.try_emplace(callee);
        isNew && !whole_.instance(instance).context.isOpaque)
      for (const auto& [cell, variable] : whole_.globalsOf(instance)) read->second.insert(variable);
  }
  return uses;
}

void ProcedureBuilder::classifyRegisters() {
  const std::size_t count = function_.registers.size();
  std::vector<std::optional<code::BlockId>> home(count);
  usesLeft_.assign(count, 0);
  definitions_.assign(count, nullptr);
  for (const code::Register& value : function_.registers) isTransient_.push_back(value.name.empty());
  for (const code::Parameter& parameter : function_.parameters) isTransient_[parameter.value] = false;
  for (code::BlockId id = 0; id < function_.blocks.size(); ++id) {
    const auto noteUse = [&](const Operand& operand) {
      if (!operand.isRegister()) return;
      ++usesLeft_[operand.id];
      if (home[operand.id] != id) isTransient_[operand.id] = false;
    };
    for (const Instruction& instruction : function_.blocks[id].instructions) {
      std::ranges::for_each(instruction.operands, noteUse);
      if (instruction.result && std::exchange(home[*instruction.result], id))
        isTransient_[*instruction.result] = false;
      if (instruction.result) definitions_[*instruction.result] = &instruction;
      if (instruction.op == Op::GrowStack)
        stackHeld_.emplace_back(&instruction, emitter_.addVariable(std::nullopt));
    }
    noteUse(function_.blocks[id].selector.value_or(Operand()));
  }
}

void ProcedureBuilder::lowerBlock(code::BlockId id) {
  const code::Block& block = function_.blocks[id];
  emitter_.kept().clear();
  emitter_.moveTo(blockStarts_[id]);
  if (!self_.isReached[id]) return;
  for (const Instruction& instruction : block.instructions) {
    if (instruction.line != 0) emitter_.setLine(instruction.line);
    for (const auto& ghost : ghosts_) ghost->before(instruction);
    if (!lowerInstruction(instruction)) return;
    for (const auto& ghost : ghosts_) ghost->after(instruction);
    for (const Operand& operand : instruction.operands) {
      if (!operand.isRegister()) continue;
      if (--usesLeft_[operand.id] == 0) emitter_.kept().erase(operand.id);
    }
  }
  if (id != code::Function::exit) {
    lowerExits(id);
    return;
  }
  for (const auto& [site, held] : stackHeld_) emitter_.emit(action::Tick{-Term::of(held), "stack"});
  emitter_.jump(Procedure::exit);
}

void ProcedureBuilder::lowerExits(code::BlockId id) {
  const code::Block& block = function_.blocks[id];
  if (block.line != 0) emitter_.setLine(block.line);
  std::vector<Formula> conditions;
  if (block.selector && typeOf(*block.selector) == Scalar::truth() && block.cases.size() == 1 &&
      block.cases[0].low == 1) {
    conditions = {truthOf(*block.selector)};
  } else if (block.selector) {
    const Term value = numberOf(*block.selector);
    for (const Range& range : block.cases)
      conditions.push_back(range.low == range.high ? equal(value, range.low)
                                                   : atLeast(value, range.low) && atMost(value, range.high));
  }
  if (block.selector) conditions.push_back(!Formula::any(conditions));
  const NodeId fork = emitter_.position();
  for (std::size_t index = 0; index < block.successors.size(); ++index) {
    emitter_.moveTo(fork);
    if (block.selector) emitter_.emit(action::Assume{conditions[index]});
    for (const auto& ghost : ghosts_) ghost->onEdge(id, index);
    emitter_.jump(blockStarts_[block.successors[index]]);
  }
}

bool ProcedureBuilder::lowerInstruction(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Call) {
    // One that the analysis of pointers never came to follows a call that does not return.
    if (!self_.calls.contains(&instruction)) return false;
    lowerCall(instruction);
  } else if (!instruction.result) {
    lowerControl(instruction);
  } else {
    const code::RegisterId result = *instruction.result;
    const Scalar type = function_.registers[result].type;
    // Reading a variable that is not initialised is undefined, so it may as well keep its old value.
    const bool isIndeterminate = op == Op::Unknown && instruction.amount == 1;
    const bool copiesIndeterminate =
        op == Op::Copy && instruction.operands[0].isRegister() && isTransient_[instruction.operands[0].id] &&
        typeOf(instruction.operands[0]) == type && !emitter_.kept().contains(instruction.operands[0].id);
    const bool isUnused = isTransient_[result] && usesLeft_[result] == 0 && op != Op::Allocate;
    if (type.kind != Scalar::Kind::Untracked && !isIndeterminate && !copiesIndeterminate && !isUnused)
      define(result, evaluate(instruction, type));
  }
  return op != Op::Halt;
}

void ProcedureBuilder::lowerControl(const Instruction& instruction) {
  const std::vector<Operand>& operands = instruction.operands;
  const auto loop = static_cast<LoopId>(instruction.amount);
  switch (instruction.op) {
  case Op::Store: store(instruction); break;
  case Op::Overwrite:
  case Op::CopyBytes: overwrite(instruction); break;
  case Op::Release:
    emitter_.emit(action::Tick{-Term::positivePart(pointerOf(operands[0]).block - 1), "heap"});
    break;
  case Op::CheckIndex: {
    const Term index = numberOf(operands[0]);
    indexLimits_.push_back({procedure_.edges.size(), instruction.text});
    emitter_.emit(action::Assume{atLeast(index, 0) && less(index, Rational(instruction.amount))});
    break;
  }
  case Op::CallMade: emitter_.emit(action::CallMade{instruction.text, instruction.amount == 0}); break;
  case Op::Assembly:
    assume("assembly", "inline assembly costs nothing, and changes only what it declares", instruction.line);
    if (instruction.amount == 1) clobber(pointsto::Clobber::Reachable, "may be changed by inline assembly");
    break;
  case Op::ReturnsTwice:
    callUnknownTarget(
        instruction,
        "`" + instruction.text + "` returns again whenever `longjmp` is called, any number of times", {});
    for (code::RegisterId id = 0; id < function_.registers.size(); ++id)
      if (!function_.registers[id].name.empty()) havoc(slotOf(id), "unknown after `longjmp`");
    break;
  case Op::UnknownCode: {
    const Remark& reason = function_.obstacles[static_cast<std::size_t>(instruction.amount)];
    emitter_.emit(action::UnknownCost{reason});
    clobber(pointsto::Clobber::Everything, "may be changed by code that is not modelled");
    break;
  }
  case Op::Tick: emitter_.emit(action::Tick{numberOf(operands[0]), instruction.text}); break;
  case Op::GrowStack:
  case Op::TouchStack: growStack(instruction); break;
  case Op::UnknownCost:
    emitter_.emit(action::UnknownCost{Remark{function_.place, "dynamic-frame", instruction.text, {}, {}}});
    break;
  case Op::Assume: emitter_.emit(action::Assume{truthOf(operands[0])}); break;
  case Op::Assert: {
    const Formula holds = truthOf(operands[0]);
    emitter_.choose(2, [&](std::size_t fails) {
      emitter_.emit(action::Assume{fails == 1 ? !holds : holds});
      if (fails == 1 && !instruction.text.empty()) emitter_.emit(action::Tick{1, instruction.text});
      if (fails == 1) emitter_.emit(action::Halt{});
    });
    break;
  }
  case Op::Halt: emitter_.emit(action::Halt{}); break;
  case Op::EnterLoop: emitter_.emit(action::EnterLoop{loop}); break;
  case Op::StartBody: emitter_.emit(action::StartBody{loop}); break;
  case Op::Turn: emitter_.emit(action::Turn{loop}); break;
  default: break;
  }
}

void ProcedureBuilder::growStack(const Instruction& instruction) {
  // Compilers align the start of a dynamic block, and round its size up.
  constexpr code::Bytes stackAlignment = 16;
  const Rational padding = std::max(function_.alignmentBytes, stackAlignment) - 1 + stackAlignment - 1;
  Term most = numberOf(instruction.operands[0]);
  emitter_.emit(action::Assume{atLeast(most, 0)}); // an array of negative length is undefined
  if (instruction.line != 0) most += padding;
  // The optimiser may do with less, so none of it counts towards a lower bound.
  const Term bytes = emitter_.unknown(std::nullopt, "the size of a frame", [&](const Term& size) {
    return atLeast(size, 0) && atMost(size, most);
  });
  if (instruction.op == Op::TouchStack) {
    for (const Term& change : {bytes, -bytes}) emitter_.emit(action::Tick{change, "stack"});
    return;
  }
  // A block that outlasts the return is never given back.
  if (instruction.amount == 2) return emitter_.emit(action::Tick{bytes, "stack"});
  const VariableId held =
      std::ranges::find(stackHeld_, &instruction, [](const auto& site) { return site.first; })->second;
  const Term after = instruction.amount == 1 ? bytes : Term::of(held) + bytes;
  emitter_.emit(action::Tick{after - Term::of(held), "stack"});
  emitter_.assign(held, {after});
}

Value ProcedureBuilder::evaluate(const Instruction& instruction, const Scalar& type) {
  const std::vector<Operand>& operands = instruction.operands;
  switch (instruction.op) {
  case Op::Copy: return valueAs(operands[0], type);
  case Op::Unknown: return boundedValue(instruction, type);
  case Op::Load: return load(instruction);
  case Op::Confine: return pointerOf(operands[0]);
  case Op::Unconfine: return containerOf(instruction);
  case Op::Advance: return advance(instruction);
  case Op::StringLength:
    if (std::optional<Value> length = valueByGhosts(instruction)) return *length;
    return unknownValue(type, instruction.text);
  case Op::Search: return search(instruction);
  case Op::Allocate: return allocate(instruction);
  case Op::Fallback: return fallback(instruction);
  case Op::Fresh: return {newOffset(instruction), 1};
  case Op::Address: return addressOf(instruction, type);
  case Op::Variadic:
  case Op::Private: return unknownValue(type, instruction.text);
  default: break;
  }
  if (typeOf(operands[0]).isPointer() || typeOf(operands.back()).isPointer() ||
      instruction.op == Op::Distance)
    return comparePointers(instruction, type);
  const Value left = valueOf(operands[0]);
  return computed(emitter_, instruction, type, left, valueOf(operands.back()));
}

std::optional<Value> ProcedureBuilder::valueByGhosts(const Instruction& instruction) {
  for (const auto& ghost : ghosts_)
    if (std::optional<Value> value = ghost->evaluate(instruction)) return value;
  return std::nullopt;
}

Scalar ProcedureBuilder::typeOf(const Operand& operand) const {
  if (operand.isRegister()) return function_.registers[operand.id].type;
  if (operand.kind == Operand::Kind::Unknown) return {};
  return operand.kind == Operand::Kind::Constant ? Scalar::counter() : Scalar::pointer();
}

Value ProcedureBuilder::valueOf(const Operand& operand) {
  if (operand.kind == Operand::Kind::Constant) return {operand.constant};
  if (operand.isRegister() && typeOf(operand).kind != Scalar::Kind::Untracked) {
    if (!isTransient_[operand.id]) return read(slotOf(operand.id));
    if (const auto kept = emitter_.kept().find(operand.id); kept != emitter_.kept().end())
      return kept->second;
  }
  return unknownValue(typeOf(operand), "a value that is not tracked");
}

Value ProcedureBuilder::valueAs(const Operand& operand, const Scalar& type) {
  if (type.isPointer()) return pointerOf(operand);
  if (!typeOf(operand).isNumber()) return unknownValue(type, "a value that is not tracked");
  return converted(emitter_, valueOf(operand), typeOf(operand), type);
}

Term ProcedureBuilder::numberOf(const Operand& operand) {
  return emitter_.numberOf(valueAs(operand, Scalar::counter()));
}

Formula ProcedureBuilder::truthOf(const Operand& operand) {
  if (typeOf(operand).isPointer()) return atLeast(pointerOf(operand).block, 1);
  const Value value = valueOf(operand);
  return value.condition ? *value.condition : !emitter_.isZero(emitter_.numberOf(value));
}

Value ProcedureBuilder::unknownValue(const Scalar& type, const std::string& origin) {
  Value value{emitter_.unknown(type.range(), origin)};
  if (type.isPointer()) value.block = emitter_.unknown(blockRange(), origin);
  return value;
}

Value ProcedureBuilder::boundedValue(const Instruction& instruction, const Scalar& type) {
  if (instruction.operands.empty() || !type.isNumber()) return unknownValue(type, instruction.text);
  const Term low = numberOf(instruction.operands[0]);
  if (instruction.operands[1].kind == Operand::Kind::Unknown)
    return {emitter_.unknown(type.range(), instruction.text,
                             [&](const Term& value) { return atLeast(value, low); })};
  const Term high = numberOf(instruction.operands[1]);
  if (low == high) return converted(emitter_, {low}, Scalar::counter(), type);
  // Where the limits cross, the lower one stands.
  const Term top = emitter_.isNonNegative(high - low) ? high : low + Term::positivePart(high - low);
  return {emitter_.unknown(type.range(), instruction.text,
                           [&](const Term& value) { return atLeast(value, low) && atMost(value, top); })};
}

void ProcedureBuilder::define(code::RegisterId target, Value value) {
  if (!isTransient_[target])
    write(slotOf(target), std::move(value));
  else if (usesLeft_[target] != 0)
    emitter_.kept()[target] = std::move(value);
}

ProcedureBuilder::Slot ProcedureBuilder::addSlot(const Scalar& type, const std::string& name,
                                                 const std::string& typeName) {
  Slot slot{emitter_.addVariable(type.range(), name, typeName)};
  if (type.isPointer()) slot.block = emitter_.addVariable(blockRange(), name, typeName);
  return slot;
}

ProcedureBuilder::Slot ProcedureBuilder::slotOf(code::RegisterId id) {
  if (const auto known = registers_.find(id); known != registers_.end()) return known->second;
  const code::Register& declared = function_.registers[id];
  return registers_[id] = addSlot(declared.type, declared.name, declared.typeName);
}

Value ProcedureBuilder::read(const Slot& slot) {
  return {Term::of(slot.number), slot.block ? Term::of(*slot.block) : Term()};
}

void ProcedureBuilder::write(const Slot& slot, Value value) {
  // An offset may mention the old `block`, but never the reverse.
  Term block = std::move(value.block);
  emitter_.assign(slot.number, std::move(value));
  if (slot.block) emitter_.assign(*slot.block, {std::move(block)});
}

void ProcedureBuilder::havoc(const Slot& slot, const std::string& origin) {
  emitter_.havoc(slot.number, origin);
  if (slot.block) emitter_.havoc(*slot.block, origin);
}

} // namespace tickbound::lowering
