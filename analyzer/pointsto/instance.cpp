#include "analyzer/pointsto/instance.h"

namespace tickbound::pointsto {
namespace {

/// The metric's variable, if the input never takes its address.
bool isOnlyNamed(const code::Object* object) {
  return object != nullptr && object->isStatic && object->isExposed && !object->isPointedTo;
}

/// What the pointer at an offset in an array of `type` is declared to point to.
const code::Type* pointeeAt(const std::vector<code::Type>& types, const code::Type& type, Bytes offset) {
  using Shape = code::Type::Shape;
  if (type.shape == Shape::Array) return pointeeAt(types, types[type.element], offset);
  if (type.size == 0 || offset < 0) return nullptr;
  offset %= type.size;
  if (type.shape == Shape::Pointer) return offset == 0 ? &types[type.element] : nullptr;
  for (const code::Field& field : type.fields)
    if (field.offset <= offset && offset < field.offset + types[field.type].size)
      if (const code::Type* found = pointeeAt(types, types[field.type], offset - field.offset)) return found;
  return nullptr;
}

/// A place that only one side lists may also hold what it did on entry.
StoredPointers::Entries joined(const StoredPointers::Entries& first, const StoredPointers::Entries& second) {
  StoredPointers::Entries result;
  result.reserve(std::max(first.size(), second.size()));
  for (auto a = first.begin(), b = second.begin(); a != first.end() || b != second.end();) {
    const bool isInFirst = b == second.end() || (a != first.end() && a->first <= b->first);
    auto& [place, entry] = *result.insert(result.end(), isInFirst ? *a++ : *b++);
    const bool isInBoth = isInFirst && b != second.end() && b->first == place;
    entry.isDefinite = isInBoth && entry.isDefinite && b->second.isDefinite;
    if (isInBoth) entry.value.add(b++->second.value);
  }
  return result;
}

} // namespace

using code::Operand;
using Kind = Region::Kind;

bool StoredPointers::join(const StoredPointers& other) {
  bool hasGrown = (clobber | other.clobber) != clobber;
  clobber = clobber | other.clobber;
  hasGrown |= other.blocksLeadAnywhere && !std::exchange(blocksLeadAnywhere, true);
  if (entries.isSharedWith(other.entries)) return hasGrown;
  Entries both = joined(*entries, *other.entries);
  const bool haveEntriesGrown = both != *entries;
  if (both == *other.entries) {
    entries = other.entries;
  } else if (haveEntriesGrown) {
    entries = {};
    entries.edit() = std::move(both);
  }
  return hasGrown || haveEntriesGrown;
}

Targets without(const Targets& targets, Region region) {
  Targets others;
  for (const Target& target : targets)
    if (target.region != region) others.add(target);
  return others;
}

Targets Callee::imageOf(const Target& target) const {
  Targets result;
  for (const Target& base : images.at(target.region)) result.add(base.composed(target));
  return result;
}

SmallVector<ByteRange, 4> Callee::imagesOf(const ByteRange& extent) const {
  SmallVector<ByteRange, 4> result;
  for (const Target& base : images.at(extent.at.region))
    if (const std::optional<ByteRange> seen = extent.seenAt(base.composed(extent.at)))
      result.push_back(*seen);
  return result;
}

Instance::Instance(const code::Module& module, code::FunctionId id, Context context, CodeFacts& facts)
    : module(&module), function(&module.functions[id]), context(std::move(context)), facts_(&facts) {
  forEachInstruction(*function, [&](const code::Instruction& instruction) {
    if (instruction.op == code::Op::ReturnsTwice) returningTwice.insert(instruction.text);
  });
  if (!this->context.isUnanchored)
    for (const auto& [reader, writer] : this->context.writers) summary.anchors[reader] = {writer, 1};
}

std::vector<const CallPlan*> Instance::plans() const {
  std::vector<const CallPlan*> found;
  forEachInstruction(*function, [&](const code::Instruction& instruction) {
    if (const auto plan = instruction.op == code::Op::Call ? calls.find(&instruction) : calls.end();
        plan != calls.end())
      found.push_back(&plan->second);
  });
  return found;
}

Targets Instance::targetsOf(const Operand& operand) const {
  switch (operand.kind) {
  case Operand::Kind::Register:
    return function->registers[operand.id].type.isPointer() ? targets[operand.id]
                                                            : Targets::anywhereIn(Region::unknown);
  case Operand::Kind::Object: return Targets({Region(Kind::Object, operand.id)});
  case Operand::Kind::Function: return Targets({Region(Kind::Function, operand.id)});
  case Operand::Kind::Null: return Targets::anywhereIn(Region::null);
  case Operand::Kind::Constant:
    return Targets::anywhereIn(operand.constant.isZero() ? Region::null : Region::privateMemory);
  default: return Targets::anywhereIn(Region::unknown);
  }
}

Region Instance::variadicRegion() const {
  return Region(Kind::Parameter, static_cast<std::uint32_t>(function->parameters.size())).beyond();
}

bool Instance::haveSameOrigin(const Operand& first, const Operand& second) const {
  std::optional<Origins>& origins = facts_->origins;
  return !isCutOff && (origins ? *origins : origins.emplace(*function)).areSame(first, second);
}

const Scans& Instance::scans() const {
  return facts_->scans ? *facts_->scans : facts_->scans.emplace(*function);
}

const code::Object* Instance::objectOf(Region region) const {
  return region.kind() == Kind::Object ? &module->objects[region.index()] : nullptr;
}

const code::Type* Instance::declaredTypeOf(Region region) const {
  const std::vector<code::Type>& types = module->types;
  if (const code::Object* object = objectOf(region)) return &types[object->type];
  if (region.kind() == Kind::Parameter) {
    const code::Parameter& parameter = function->parameters[region.index()];
    return &types[parameter.isPrivateCopy ? parameter.type : types[parameter.type].element];
  }
  if (region.kind() != Kind::Pointee) return nullptr;
  if (const code::Type* parent = declaredTypeOf(region.parent()))
    if (const code::Type* found = pointeeAt(types, *parent, region.offset())) return found;
  const auto view = summary.views.find(region.parent());
  return view != summary.views.end() ? pointeeAt(types, types[view->second], region.offset()) : nullptr;
}

Bytes Instance::elementSizeOf(Region region) const {
  const code::Type* type = declaredTypeOf(region);
  return type != nullptr ? std::max<Bytes>(type->size, 1) : 1;
}

bool Instance::isTableOfStrings(Region region) const {
  const code::Type* type = region.isInput() && region.isSingle() ? declaredTypeOf(region) : nullptr;
  return type != nullptr && type->shape == code::Type::Shape::Pointer &&
         module->types[type->element].size == 1 && module->types[type->element].scalar.isNumber();
}

bool Instance::isLocal(Region region) const {
  return objectOf(region) != nullptr && !objectOf(region)->isStatic;
}

bool Instance::isGlobal(const Cell& cell) const {
  return objectOf(cell.region) != nullptr && !isLocal(cell.region) && !cell.isString && cell.type.isNumber();
}

bool Instance::isTrackable(Region region) const {
  return region.isSingle() && (objectOf(region) == nullptr || !objectOf(region)->isConstant);
}

/// An input other than a struct passed by value.
bool Instance::isShared(Region region) const {
  return region.hasParent() ||
         (region.kind() == Kind::Parameter && !function->parameters[region.index()].isPrivateCopy);
}

bool Instance::isReachable(Region region) const {
  const Kind kind = region.kind();
  if (kind == Kind::Null || kind == Kind::Private || kind == Kind::Function) return false;
  if (const code::Object* object = objectOf(region); object != nullptr && object->isStatic)
    return (object->isExposed || object->isWrittenByCallback) && !object->isConstant;
  return kind == Kind::Unknown || kind == Kind::Mixed || isShared(region) || !returningTwice.empty() ||
         summary.exposed.contains(region);
}

bool Instance::isKeptPrivate(Region region) const {
  return region.kind() == Kind::Parameter && !context.mayOverlap && isShared(region) &&
         !summary.exposed.contains(region) && returningTwice.empty();
}

bool Instance::isProtected(Region region) const {
  return isKeptPrivate(region) &&
         module->types[module->types[function->parameters[region.index()].type].element].isConst;
}

bool Instance::isChangedBy(Clobber clobber, Region region) const {
  if (clobber == Clobber::Nothing) return false;
  const code::Object* object = objectOf(region);
  if (clobber != Clobber::Reachable && object != nullptr && object->isStatic) return object->isWritten;
  if (clobber == Clobber::Statics && region.root().kind() == Kind::Parameter && isShared(region))
    return false;
  return isReachable(region) && !isProtected(region);
}

bool Instance::isWritten(const ByteRange& extent) const {
  return std::ranges::any_of(
      allWrites, [&](const auto& region) { return std::ranges::any_of(region.second, overlapWith(extent)); });
}

/// Whether `wide` may be, or may include, the other region.
bool Instance::covers(Region wide, Region other) const {
  if (wide.kind() != Kind::Unknown && wide != Region::mixed && !isShared(wide)) return false;
  const code::Object* object = objectOf(other);
  const bool isPointedTo = object != nullptr && object->isPointedTo && object->isWritten;
  if (isOnlyNamed(object)) return false;
  if (wide == Region::escaped && !context.hasEscapedInputs && isKeptPrivate(other)) return false;
  if (wide.kind() == Kind::Unknown) return isReachable(other);
  if (wide == Region::mixed) return isReachable(other) || isPointedTo;
  if (context.mayOverlap) return isShared(other) || isPointedTo;
  if (wide.kind() == Kind::Beyond && other.descendsFrom(wide.parent())) return true;
  return wide.hasParent() && isPointedTo && object->isStored;
}

bool Instance::mayOverlap(Region a, Region b) const {
  return a == b ? a != Region::null && a != Region::privateMemory : covers(a, b) || covers(b, a);
}

bool Instance::mayOverlap(const ByteRange& a, const ByteRange& b) const {
  if (a.at.region == b.at.region && a.at.region.isSingle()) return a.meets(b);
  return mayOverlap(a.at.region, b.at.region);
}

bool Instance::isAssumedSeparate(Region a, Region b) const {
  const auto isPointedTo = [&](Region region) {
    const code::Object* object = objectOf(region);
    return isShared(region) || (object != nullptr && object->isPointedTo && object->isWritten);
  };
  const auto mayBeFrom = [&](Region region) {
    return isShared(region) || region.kind() == Kind::Unknown || region == Region::mixed;
  };
  if ((a == Region::escaped && isShared(b)) || (b == Region::escaped && isShared(a)))
    return !mayOverlap(a, b);
  if ((mayBeFrom(a) && isOnlyNamed(objectOf(b))) || (mayBeFrom(b) && isOnlyNamed(objectOf(a)))) return true;
  return ((isShared(a) && isPointedTo(b)) || (isShared(b) && isPointedTo(a))) && !mayOverlap(a, b);
}

} // namespace tickbound::pointsto
