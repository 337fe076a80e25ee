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

} // namespace

using code::Operand;
using Kind = Region::Kind;

bool StoredPointers::join(const StoredPointers& other) {
  bool hasGrown = other.clobber > clobber;
  clobber = std::max(clobber, other.clobber);
  auto mine = entries.begin();
  for (const auto& [extent, entry] : other.entries) {
    for (; mine != entries.end() && mine->first < extent; ++mine)
      hasGrown |= std::exchange(mine->second.isDefinite, false);
    if (mine == entries.end() || mine->first != extent) {
      entries.emplace_hint(mine, extent, Entry{entry.value});
      hasGrown = true;
      continue;
    }
    if (!entry.isDefinite) hasGrown |= std::exchange(mine->second.isDefinite, false);
    hasGrown |= mine->second.value.add(entry.value);
    ++mine;
  }
  for (; mine != entries.end(); ++mine) hasGrown |= std::exchange(mine->second.isDefinite, false);
  return hasGrown;
}

Targets Callee::imageOf(const Target& target) const {
  Targets result;
  for (const Target& base : images.at(target.region)) result.add(base.composed(target));
  return result;
}

Instance::Instance(const code::Module& module, Regions& regions, code::FunctionId id, Context context)
    : module(&module), regions(&regions), function(&module.functions[id]), context(std::move(context)) {
  forEachInstruction(*function, [&](const code::Instruction& instruction) {
    returnsTwice_ |= instruction.op == code::Op::ReturnsTwice;
  });
}

Targets Instance::targetsOf(const Operand& operand) const {
  switch (operand.kind) {
  case Operand::Kind::Register:
    return function->registers[operand.id].type.isPointer() ? targets[operand.id]
                                                            : Targets::anywhereIn(Regions::unknown);
  case Operand::Kind::Object: return Targets({regions->idOf({Kind::Object, operand.id})});
  case Operand::Kind::Function: return Targets({regions->idOf({Kind::Function, operand.id})});
  case Operand::Kind::Null: return Targets::anywhereIn(Regions::null);
  case Operand::Kind::Constant:
    return Targets::anywhereIn(operand.constant.isZero() ? Regions::null : Regions::privateMemory);
  default: return Targets::anywhereIn(Regions::unknown);
  }
}

const code::Object* Instance::objectOf(RegionId region) const {
  return (*regions)[region].kind == Kind::Object ? &module->objects[(*regions)[region].index] : nullptr;
}

const code::Type* Instance::declaredTypeOf(RegionId id) const {
  const std::vector<code::Type>& types = module->types;
  const Region& region = (*regions)[id];
  if (const code::Object* object = objectOf(id)) return &types[object->type];
  if (region.kind == Kind::Parameter) {
    const code::Parameter& parameter = function->parameters[region.index];
    return &types[parameter.isPrivateCopy ? parameter.type : types[parameter.type].element];
  }
  if (region.kind != Kind::Pointee) return nullptr;
  if (const code::Type* parent = declaredTypeOf(region.index))
    if (const code::Type* found = pointeeAt(types, *parent, region.offset)) return found;
  const auto view = summary.views.find(region.index);
  return view != summary.views.end() ? pointeeAt(types, types[view->second], region.offset) : nullptr;
}

Bytes Instance::elementSizeOf(RegionId region) const {
  const code::Type* type = declaredTypeOf(region);
  return type != nullptr ? std::max<Bytes>(type->size, 1) : 1;
}

bool Instance::isLocal(RegionId region) const {
  return objectOf(region) != nullptr && !objectOf(region)->isStatic;
}

bool Instance::isGlobal(const Cell& cell) const {
  return objectOf(cell.region) != nullptr && !isLocal(cell.region) && !cell.isString && cell.type.isNumber();
}

bool Instance::isTrackable(RegionId region) const {
  return (*regions)[region].isSingle() && (objectOf(region) == nullptr || !objectOf(region)->isConstant);
}

/// An input other than a struct passed by value.
bool Instance::isShared(RegionId region) const {
  const Region& found = (*regions)[region];
  return found.hasParent() ||
         (found.kind == Kind::Parameter && !function->parameters[found.index].isPrivateCopy);
}

bool Instance::isReachable(RegionId region) const {
  const Kind kind = (*regions)[region].kind;
  if (kind == Kind::Null || kind == Kind::Private || kind == Kind::Function) return false;
  if (const code::Object* object = objectOf(region); object != nullptr && object->isStatic)
    return (object->isExposed || object->isWrittenByCallback) && !object->isConstant;
  return kind == Kind::Unknown || kind == Kind::Mixed || isShared(region) || returnsTwice_ ||
         summary.exposed.contains(region);
}

bool Instance::isProtected(RegionId region) const {
  const Region& found = (*regions)[region];
  if (found.kind != Kind::Parameter || context.mayOverlap || !isShared(region) ||
      summary.exposed.contains(region))
    return false;
  return module->types[module->types[function->parameters[found.index].type].element].isConst &&
         !returnsTwice_;
}

bool Instance::isChangedBy(Clobber clobber, RegionId region) const {
  if (clobber == Clobber::Nothing) return false;
  const code::Object* object = objectOf(region);
  if (clobber == Clobber::Everything && object != nullptr && object->isStatic) return object->isWritten;
  return isReachable(region) && !isProtected(region);
}

/// Whether `wide` may be, or may include, the other region.
bool Instance::covers(RegionId wide, RegionId other) const {
  const Region& region = (*regions)[wide];
  const code::Object* object = objectOf(other);
  const bool isPointedTo = object != nullptr && object->isPointedTo && object->isWritten;
  if (isOnlyNamed(object)) return false;
  if (region.kind == Kind::Unknown) return isReachable(other);
  if (region.kind == Kind::Mixed) return isReachable(other) || isPointedTo;
  if (!isShared(wide)) return false;
  if (context.mayOverlap) return isShared(other) || isPointedTo;
  if (region.kind == Kind::Beyond && regions->descendsFrom(other, region.index)) return true;
  return region.hasParent() && isPointedTo && object->isStored;
}

bool Instance::mayOverlap(RegionId a, RegionId b) const {
  return a == b ? a != Regions::null && a != Regions::privateMemory : covers(a, b) || covers(b, a);
}

bool Instance::mayOverlap(const ByteRange& a, const ByteRange& b) const {
  if (a.at.region == b.at.region && (*regions)[a.at.region].isSingle()) return a.meets(b);
  return mayOverlap(a.at.region, b.at.region);
}

bool Instance::isAssumedSeparate(RegionId a, RegionId b) const {
  const auto isPointedTo = [&](RegionId region) {
    const code::Object* object = objectOf(region);
    return isShared(region) || (object != nullptr && object->isPointedTo && object->isWritten);
  };
  const auto mayBeFrom = [&](RegionId region) {
    return isShared(region) || region == Regions::unknown || region == Regions::mixed;
  };
  if ((mayBeFrom(a) && isOnlyNamed(objectOf(b))) || (mayBeFrom(b) && isOnlyNamed(objectOf(a)))) return true;
  return ((isShared(a) && isPointedTo(b)) || (isShared(b) && isPointedTo(a))) && !mayOverlap(a, b);
}

} // namespace tickbound::pointsto
