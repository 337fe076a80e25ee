#include "analyzer/pointsto/dataflow.h"

#include <algorithm>
#include <ranges>

namespace tickbound::pointsto {

using code::Instruction;
using code::Op;
using code::Operand;
using Kind = Region::Kind;

namespace {

struct NullTest {
  code::RegisterId variable;
  std::size_t successorIfNotNull;
};

/// If the block ends by testing a variable for null, as `if (!(p = next(p)))` does.
std::optional<NullTest> nullTestAtEnd(const code::Function& function, const code::Block& block) {
  if (!block.selector || !block.selector->isRegister() || block.cases.size() != 1 ||
      block.cases[0].low != 1 || block.cases[0].high != 1 ||
      function.registers[block.selector->id].type != code::Scalar::truth())
    return std::nullopt;
  code::RegisterId value = block.selector->id;
  bool isTrueIfNull = false;
  for (const Instruction& instruction : block.instructions | std::views::reverse) {
    const std::vector<Operand>& operands = instruction.operands;
    if (!instruction.result || operands.empty() || !operands[0].isRegister()) return std::nullopt;
    const bool isVariable = !function.registers[*instruction.result].name.empty();
    if (!isVariable && instruction.result != value && instruction.op != Op::Call) continue;
    if (instruction.op == Op::Copy && function.registers[value].type.isPointer()) {
      if (isVariable ? operands[0].id != value : instruction.result != value) return std::nullopt;
      return NullTest{isVariable ? *instruction.result : operands[0].id, isTrueIfNull ? 1U : 0U};
    }
    if (instruction.result != value || (instruction.op != Op::Equal && instruction.op != Op::NotEqual) ||
        function.registers[value].type.isPointer() ||
        (operands[1].kind != Operand::Kind::Null && operands[1].smallConstant() != 0))
      return std::nullopt;
    isTrueIfNull = isTrueIfNull != (instruction.op == Op::Equal);
    value = operands[0].id;
  }
  return std::nullopt;
}

} // namespace

Dataflow::Dataflow(Analysis& analysis, InstanceId id)
    : analysis_(analysis), id_(id), self_(analysis[id]), function_(*self_.function),
      order_(reversePostorder(function_)) {
  classifyRegisters();
}

void Dataflow::classifyRegisters() {
  const std::size_t count = function_.registers.size();
  std::vector<bool> isAssigned(count);
  std::vector<bool> isIndeterminate(count);
  std::multimap<code::RegisterId, code::RegisterId> copiedFrom;
  std::vector<code::RegisterId> tested;
  isReassigned_.resize(count);
  isTestedForZero_.resize(count);
  wasRead_.resize(count);
  for (const code::Parameter& parameter : function_.parameters) isAssigned[parameter.value] = true;
  forEachInstruction(function_, [&](const Instruction& instruction) {
    if (!instruction.result) return;
    const code::RegisterId result = *instruction.result;
    const bool readsRegister = !instruction.operands.empty() && instruction.operands[0].isRegister();
    isIndeterminate[result] = instruction.op == Op::Unknown && instruction.amount == 1;
    if (readsRegister && instruction.op == Op::Copy) {
      if (isIndeterminate[instruction.operands[0].id]) return;
      copiedFrom.emplace(result, instruction.operands[0].id);
    }
    if (readsRegister && (instruction.op == Op::Equal || instruction.op == Op::NotEqual) &&
        (instruction.operands[1].smallConstant() == 0 || instruction.operands[1].kind == Operand::Kind::Null))
      tested.push_back(instruction.operands[0].id);
    isReassigned_[result] =
        isAssigned[result] && !function_.registers[result].name.empty() && result != function_.result;
    isAssigned[result] = true;
  });
  while (!tested.empty()) {
    const code::RegisterId id = tested.back();
    tested.pop_back();
    if (isTestedForZero_[id]) continue;
    isTestedForZero_[id] = true;
    for (auto [source, end] = copiedFrom.equal_range(id); source != end; ++source)
      tested.push_back(source->second);
  }
}

bool Dataflow::run() {
  const auto extent = [&] {
    return self_.summary.exposed.size() + self_.summary.anchors.size() + self_.summary.scanned.size();
  };
  const std::size_t before = extent();
  std::vector<std::optional<State>> states;
  for (mustRestart_ = true; std::exchange(mustRestart_, false);) {
    self_.targets.assign(function_.registers.size(), {});
    state_ = {};
    for (std::uint32_t index = 0; index < function_.parameters.size(); ++index)
      define(function_.parameters[index].value, entryTargets(Region(Kind::Parameter, index)));
    states.assign(function_.blocks.size(), std::nullopt);
    states[code::Function::entry] = state_;
    while (pass(states) && !mustRestart_) {
    }
  }
  self_.isReached.clear();
  for (const std::optional<State>& state : states) self_.isReached.push_back(state.has_value());
  return conclude(states[code::Function::exit]) || extent() != before;
}

bool Dataflow::pass(std::vector<std::optional<State>>& states) {
  hasChanged_ = false;
  found_ = {};
  self_.cellsRead.clear();
  self_.calls.clear();
  wasRead_.assign(function_.registers.size(), false);
  const bool wasRecursive = self_.isRecursive;
  std::vector<bool> isPassed(function_.blocks.size());
  for (const code::BlockId id : order_) {
    isPassed[id] = true;
    if (!states[id]) continue;
    state_ = *states[id];
    const code::Block& block = function_.blocks[id];
    analysis_.spend(block.instructions.size() + state_.memory.entries->size() + state_.variables.size());
    std::uint32_t position = 0;
    const bool goesOn = std::ranges::all_of(block.instructions, [&](const Instruction& instruction) {
      bool isRepeated = false;
      if (instruction.op == Op::Call || instruction.op == Op::Allocate || instruction.op == Op::Fresh) {
        const auto [known, isNew] = isOnCycle_.try_emplace(id);
        if (isNew) known->second = code::reachableFrom(function_, id, [](code::BlockId) { return true; })[id];
        isRepeated = known->second;
      }
      return step(instruction, Region::block(id, position++, isRepeated));
    });
    if (!goesOn) continue;
    const std::optional<NullTest> test = nullTestAtEnd(function_, block);
    for (const code::BlockId& next : block.successors) {
      const bool isNotNull =
          test && &next == &block.successors[test->successorIfNotNull] && isReassigned_[test->variable];
      const Targets tested = isNotNull
                                 ? std::exchange(state_.variables[test->variable],
                                                 without(state_.variables[test->variable], Region::null))
                                 : Targets();
      bool hasGrown = !states[next];
      if (!states[next]) {
        states[next] = &next == &block.successors.back() ? std::exchange(state_, {}) : state_;
      } else {
        hasGrown = states[next]->memory.join(state_.memory);
        for (const auto& [variable, value] : state_.variables)
          hasGrown |= states[next]->variables[variable].add(value);
      }
      hasChanged_ |= hasGrown && isPassed[next];
      if (isNotNull) state_.variables[test->variable] = tested;
    }
  }
  return hasChanged_ || self_.isRecursive != wasRecursive;
}

Targets Dataflow::read(const Operand& operand) {
  const bool isVariable =
      operand.isRegister() && isReassigned_[operand.id] && function_.registers[operand.id].type.isPointer();
  if (operand.isRegister()) wasRead_[operand.id] = true;
  if (isVariable && self_.isCutOff) return anyPointer();
  return limited(isVariable ? state_.variables[operand.id] : self_.targetsOf(operand));
}

void Dataflow::define(std::optional<code::RegisterId> target, const Targets& value) {
  if (!target || !function_.registers[*target].type.isPointer()) return;
  if (isReassigned_[*target] && self_.isCutOff)
    expose(value);
  else if (isReassigned_[*target])
    state_.variables[*target] = value;
  else
    hasChanged_ |= self_.targets[*target].add(value) && wasRead_[*target];
}

bool Dataflow::step(const Instruction& instruction, const Region& site) {
  const bool givesPointer = instruction.result && function_.registers[*instruction.result].type.isPointer();
  switch (instruction.op) {
  case Op::Copy:
    if (givesPointer) define(instruction.result, read(instruction.operands[0]));
    break;
  case Op::Advance:
  case Op::Confine:
  case Op::Unconfine:
  case Op::Search: stepAdvance(instruction); break;
  case Op::Less:
  case Op::LessOrEqual:
  case Op::Equal:
  case Op::NotEqual:
  case Op::Distance: stepComparison(instruction); break;
  case Op::Load: stepLoad(instruction); break;
  case Op::Store: stepStore(instruction); break;
  case Op::Overwrite:
  case Op::CopyBytes: stepOverwrite(instruction); break;
  case Op::Expose: expose(read(instruction.operands[0])); break;
  case Op::StringLength:
    if (const auto cell = useString(read(instruction.operands[0]), found_.ownCells))
      self_.cellsRead[&instruction] = *cell;
    break;
  case Op::Allocate:
  case Op::Fresh:
    // `realloc` moves the pointers in a block.
    state_.memory.blocksLeadAnywhere |=
        instruction.op == Op::Allocate && instruction.operands[1].kind != Operand::Kind::Null;
    define(instruction.result, Targets({site, 0, site.isRepeated() ? 1 : 0}));
    if (instruction.op == Op::Allocate) define(instruction.result, Targets::anywhereIn(Region::null));
    break;
  case Op::Fallback:
    for (const Operand& operand : instruction.operands) define(instruction.result, read(operand));
    break;
  case Op::Variadic:
    define(instruction.result, Targets::anywhereIn(self_.variadicRegion()));
    define(instruction.result, Targets::anywhereIn(Region::null));
    break;
  case Op::Private: define(instruction.result, Targets::anywhereIn(Region::privateMemory)); break;
  case Op::Call: return stepCall(instruction, site);
  case Op::Assembly: clobber(instruction.amount == 1 ? Clobber::Reachable : Clobber::Nothing); break;
  case Op::UnknownCode: clobber(Clobber::Everything); break;
  case Op::ReturnsTwice:
    clobber(Clobber::Everything);
    for (code::RegisterId id = 0; id < function_.registers.size(); ++id)
      if (isReassigned_[id]) define(id, Targets::anywhereIn(Region::mixed));
    break;
  case Op::Halt: return false;
  default:
    if (givesPointer)
      define(instruction.result, instruction.amount == 1 ? Targets() : Targets::anywhereIn(Region::unknown));
  }
  return true;
}

void Dataflow::stepAdvance(const Instruction& instruction) {
  constexpr Bytes largestStep = Bytes{1} << 20; // keeps the product from overflowing
  Targets result;
  for (Target target : read(instruction.operands[0])) {
    if (instruction.record && target.isExact() && target.offset == 0 && target.region.isInput())
      self_.summary.views.try_emplace(target.region, *instruction.record);
    if (instruction.record) target = target.holding(self_.module->types[*instruction.record].size);
    if (instruction.op == Op::Search) {
      target = target.moved(0, 1);
    } else if (instruction.op == Op::Advance) {
      const std::optional<Bytes> count =
          std::abs(instruction.amount) < largestStep ? instruction.operands[1].smallConstant() : std::nullopt;
      target = count ? target.moved(*count * instruction.amount) : target.moved(0, instruction.amount);
    } else if (instruction.op == Op::Unconfine || self_.crossesMembers) {
      target = target.escaped();
    } else if (target.isExact() && target.region != Region::null) {
      target.low = target.offset;
      target.high = instruction.amount == 0 ? Target::far : target.offset + instruction.amount;
    }
    result.add(target);
  }
  if (instruction.op == Op::Search) result.add(Target());
  define(instruction.result, result);
}

void Dataflow::stepComparison(const Instruction& instruction) {
  if (instruction.amount == 0) return;
  const Targets left = read(instruction.operands[0]);
  const Targets right = read(instruction.operands[1]);
  if (left.sole() == nullptr || right.sole() == nullptr) return;
  const auto walksTo = [](const Target& walker, const Target& end) {
    return walker.region == end.region && !walker.isExact() && end.isExact() &&
           (end.offset < walker.low - walker.stride || end.offset > walker.high);
  };
  if (walksTo(*left.sole(), *right.sole()) || walksTo(*right.sole(), *left.sole()))
    mustRestart_ |= !std::exchange(self_.crossesMembers, true);
  // A test for equality tells of one array only if a pointer walks.
  const bool isOrdered = instruction.op == Op::Less || instruction.op == Op::LessOrEqual;
  if (instruction.op != Op::Distance && (isOrdered || !left.sole()->isExact() || self_.isRecursive))
    anchor(*left.sole(), *right.sole());
  else if (instruction.op == Op::Distance || !right.sole()->isExact())
    anchor(*right.sole(), *left.sole());
}

void Dataflow::anchor(const Target& base, const Target& other) {
  const auto canAnchor = [&](Region id) { return id.isInput() && id.isSingle(); };
  if (self_.context.isUnanchored || base.region == other.region || !canAnchor(base.region) ||
      !canAnchor(other.region) || base.region.descendsFrom(other.region) ||
      self_.summary.anchors.contains(base.region))
    return;
  // The input is `end - p` as the declarations have it, whatever types the pointers are compared under.
  const Bytes declared = self_.elementSizeOf(base.region);
  const Bytes elementSize =
      !self_.context.measuresBytes && declared == self_.elementSizeOf(other.region) ? declared : 1;
  mustRestart_ |= self_.summary.anchors.try_emplace(other.region, Anchor{base.region, elementSize}).second;
}

void Dataflow::stepLoad(const Instruction& instruction) {
  const code::Access& access = instruction.access;
  const Targets address = read(instruction.operands[0]);
  if (access.type.isPointer()) {
    Targets value = load(address);
    if (access.isVolatile) value.add(Targets::anywhereIn(Region::unknown));
    define(instruction.result, value);
  }
  const Target* at = address.sole();
  if (access.type.isPointer() && at != nullptr && !at->isExact() && self_.isTableOfStrings(at->region))
    noteReliance({{at->region.beyond(), 0, 1}});
  if (access.isVolatile || at == nullptr || !self_.isTrackable(at->region)) return;
  const code::Object* object = self_.objectOf(at->region);
  const bool isLoneByte =
      object != nullptr && self_.module->types[object->type].shape == code::Type::Shape::Plain;
  const bool isTested = isTestedForZero_[instruction.result.value_or(0)];
  const bool endsWalk = access.size == 1 && !access.isBitField && at->stride == 1 &&
                        (isTested || self_.scans().mayEndLoop(instruction));
  if (at->stride > 1 && at->region.isInput() && isTested && self_.scans().mayEndLoop(instruction))
    self_.summary.scanned.insert(at->region);
  if (access.isCharacter && !isLoneByte && !endsWalk && !isTested && self_.scans().isCounted(instruction)) {
    noteReliance(Cell::stringAt(*at).extent());
    return;
  }
  if ((access.isCharacter && !isLoneByte) || endsWalk) {
    if (const auto cell = useString(address, found_.ownCells)) self_.cellsRead[&instruction] = *cell;
  } else if (at->isExact()) {
    found_.ownCells[self_.cellsRead[&instruction] = Cell::of(*at, access)].isRead = true;
  }
}

void Dataflow::stepStore(const Instruction& instruction) {
  const code::Access& access = instruction.access;
  const Targets address = read(instruction.operands[0]);
  const Target* sole = address.sole();
  const bool isStrong = sole != nullptr && sole->isExact() && self_.isTrackable(sole->region);
  const Targets value =
      access.type.isPointer() ? read(instruction.operands[1]) : Targets::anywhereIn(Region::escaped);
  expose(value);
  for (const Target& at : address) {
    const ByteRange extent{at, access.size};
    noteWrite(extent);
    store(extent, value, isStrong && access.type.isPointer());
  }
  if (!isStrong || access.isVolatile || access.type.kind == code::Scalar::Kind::Untracked) return;
  const Cell cell = Cell::of(*sole, access);
  if (access.isCharacter && !self_.isGlobal(cell)) return;
  found_.ownCells[cell].isStored = true;
}

/// Callers may read the members of a static struct that `memset` has cleared.
void Dataflow::storeZeros(const ByteRange& extent, code::TypeId type, Bytes offset) {
  const code::Type& part = self_.module->types[type];
  if (part.scalar.isNumber() && offset >= extent.at.offset &&
      offset + part.size <= extent.at.offset + extent.size)
    found_.ownCells[{extent.at.region, offset, part.size, part.scalar}].isStored = true;
  for (const code::Field& field : part.fields)
    if (field.bits == 0) storeZeros(extent, field.type, offset + field.offset);
}

void Dataflow::stepOverwrite(const Instruction& instruction) {
  const bool isCopy = instruction.op == Op::CopyBytes;
  const std::optional<Bytes> size = instruction.operands[isCopy ? 2 : 1].smallConstant();
  if (size == 0) return;
  const bool isZero = !isCopy && instruction.operands[2].smallConstant() == 0;
  Targets value = Targets::anywhereIn(isZero ? Region::null : Region::unknown);
  if (isCopy) // Unknown code that is given the copy may call these.
    for (const Target& from : read(instruction.operands[1]))
      for (const Target& held : load(Targets(from.moved(0, 1))))
        if (held.region.kind() == Kind::Function) value.add(held);
  for (const Target& at : read(instruction.operands[0])) {
    const ByteRange extent{at, std::max<Bytes>(size.value_or(0), 0)};
    noteWrite(extent);
    store(extent, value, false);
    if (const code::Object* object = self_.objectOf(at.region);
        isZero && object != nullptr && object->isStatic && at.isExact())
      storeZeros(extent, object->type, 0);
    const Targets source = isCopy ? read(instruction.operands[1]) : Targets();
    if (const Target* from = source.sole();
        from != nullptr && from->isExact() && at.isExact() && self_.isTrackable(from->region))
      found_.copies.emplace_back(extent, *from);
  }
}

} // namespace tickbound::pointsto
