#include "analyzer/lowering/input_names.h"

#include <fmt/format.h>

namespace tickbound::lowering {

using code::Bytes;
using code::Type;
using pointsto::Region;

namespace {

/// A C expression for an object.
struct Path {
  std::string source;
  std::string id;
  /// The object's.
  std::optional<code::TypeId> type;
  /// Whether `source` is a pointer to the object.
  bool isPointer = false;

  [[nodiscard]] std::string operand() const { return source.starts_with('*') ? "(" + source + ")" : source; }
  [[nodiscard]] std::string address() const { return isPointer ? source : "&" + source; }
};

/// Says whether a part of an object is the one sought; the field is given if it is one.
using Wanted = std::function<bool(const Type&, const code::Field*)>;

bool isArray(const Type& type, const code::Field* /*field*/) { return type.shape == Type::Shape::Array; }

class Namer {
public:
  explicit Namer(const pointsto::Instance& instance) : instance_(instance), types_(instance.module->types) {}

  [[nodiscard]] std::optional<Path> pathOf(Region region) const {
    if (const code::Object* object = instance_.objectOf(region))
      return object->name.empty() ? std::nullopt
                                  : std::optional(Path{object->name, object->name, object->type});
    if (region.kind() == Region::Kind::Parameter) {
      const code::Parameter& parameter = instance_.function->parameters[region.index()];
      if (parameter.name.empty()) return std::nullopt;
      if (parameter.isPrivateCopy) return Path{parameter.name, parameter.name, parameter.type};
      return Path{parameter.name, parameter.name, types_[parameter.type].element, true};
    }
    if (region.kind() != Region::Kind::Pointee) return std::nullopt;
    std::optional<Path> slot =
        partOf(region.parent(), region.offset(), "char *",
               [](const Type& type, const code::Field*) { return type.shape == Type::Shape::Pointer; });
    if (!slot) return std::nullopt;
    return Path{slot->source, slot->id,
                slot->type ? std::optional(types_[*slot->type].element) : std::nullopt, true};
  }

  /// Tries the declared type, then the struct that the function casts to, then a cast to `plainType`.
  [[nodiscard]] std::optional<Path> partOf(Region region, Bytes offset, const std::string& plainType,
                                           const Wanted& isWanted) const {
    const std::optional<Path> whole = pathOf(region);
    if (!whole) return std::nullopt;
    if (auto part = descend(*whole, offset, nullptr, isWanted)) return part;
    const auto view = instance_.summary.views.find(region);
    if (view != instance_.summary.views.end() && types_[view->second].name.find('(') == std::string::npos) {
      const Path cast{fmt::format("(({} *){})", types_[view->second].name, whole->address()), whole->id,
                      view->second, true};
      if (auto part = descend(cast, offset, nullptr, isWanted)) return part;
    }
    if (plainType.empty()) return std::nullopt;
    return Path{fmt::format("*({} *)((char *){} + {})", plainType, whole->address(), offset),
                fmt::format("{}_at_{}", whole->id, numberInId(offset)), std::nullopt};
  }

  /// Whether it can be named outside the function's body.
  [[nodiscard]] bool isVisible(Region id) const { return rootOf(id) == nullptr || rootOf(id)->isAtFileScope; }

  /// See `Variable::file`.
  [[nodiscard]] std::string fileOf(Region id) const {
    const code::Object* root = rootOf(id);
    return root != nullptr && root->isStatic && !root->isExternal ? instance_.module->units[root->unit].file
                                                                  : "";
  }

  [[nodiscard]] const Type* typeOf(const Path& path) const {
    return path.type ? &types_[*path.type] : nullptr;
  }

private:
  [[nodiscard]] const code::Object* rootOf(Region id) const {
    while (id.hasParent()) id = id.parent();
    return instance_.objectOf(id);
  }

  static std::string numberInId(Bytes number) {
    return fmt::format("{}{}", number < 0 ? "minus" : "", std::abs(number));
  }

  [[nodiscard]] std::optional<Path> element(const Path& array, code::TypeId type, Bytes offset,
                                            const Wanted& isWanted) const {
    const Bytes size = types_[type].size;
    if (size == 0) return std::nullopt;
    const Bytes index = offset >= 0 ? offset / size : -((size - 1 - offset) / size);
    return descend({fmt::format("{}[{}]", array.operand(), index), array.id + "_" + numberInId(index), type},
                   offset - index * size, nullptr, isWanted);
  }

  [[nodiscard]] std::optional<Path> descend(const Path& path, Bytes offset, const code::Field* field,
                                            const Wanted& isWanted) const {
    if (!path.type) return std::nullopt;
    const Type& type = types_[*path.type];
    if (offset == 0 && isWanted(type, field))
      return path.isPointer ? Path{"*" + path.source, path.id + "_value", path.type} : path;
    if (path.isPointer && (offset < 0 || offset >= type.size || type.shape == Type::Shape::Array))
      return element(path, *path.type, offset, isWanted);
    if (type.shape == Type::Shape::Array) return element(path, type.element, offset, isWanted);
    for (const code::Field& member : type.fields) {
      const Bytes size = types_[member.type].size;
      if (offset < member.offset || (size != 0 && offset >= member.offset + size)) continue;
      Path inner{path.source, path.id, member.type, path.isPointer};
      if (!member.name.empty())
        inner = {path.operand() + (path.isPointer ? "->" : ".") + member.name, path.id + "_" + member.name,
                 member.type};
      if (auto part = descend(inner, offset - member.offset, &member, isWanted)) return part;
    }
    return std::nullopt;
  }

  const pointsto::Instance& instance_;
  const std::vector<Type>& types_;
};

std::string plainTypeOf(const pointsto::Cell& cell) {
  if (cell.isBitField || cell.type.bits != 8 * cell.size) return {};
  const std::map<Bytes, std::string> names{{1, "char"}, {2, "short"}, {4, "int"}, {8, "long long"}};
  return names.contains(cell.size) ? (cell.type.isSigned ? "signed " : "unsigned ") + names.at(cell.size)
                                   : "";
}

Variable stringVariable(const pointsto::Instance& instance, const pointsto::Cell& cell) {
  const Namer namer(instance);
  Variable variable;
  variable.name = "strlen";
  variable.ghost = Ghost::StringLength;
  variable.range = sizeRange();
  const std::optional<Path> path = !cell.start().isConfined()
                                       ? namer.pathOf(cell.region)
                                       : namer.partOf(cell.region, cell.offset, "", isArray);
  if (!path) return variable;
  const Type* type = namer.typeOf(*path);
  const bool namesArray = !path->isPointer && type != nullptr && type->shape == Type::Shape::Array;
  if (namesArray) type = &instance.module->types[type->element];
  const bool needsCast = type != nullptr && type->name != "char";
  variable.name += "_" + path->id;
  variable.file = namer.fileOf(cell.region);
  if (namer.isVisible(cell.region))
    variable.source = fmt::format("strlen({}{})", needsCast ? "(const char *)" : "",
                                  namesArray ? path->source : path->address());
  return variable;
}

} // namespace

Variable variableFor(const pointsto::Instance& instance, const pointsto::Cell& cell) {
  if (cell.isString) return stringVariable(instance, cell);
  const auto isWanted = [&](const Type& type, const code::Field* field) {
    const bool isBitField = field != nullptr && field->bits != 0;
    if (!cell.type.range()) return type.shape != Type::Shape::Record && type.shape != Type::Shape::Array;
    if (!cell.isBitField) return !isBitField && type.scalar == cell.type;
    return isBitField && field->bits == cell.type.bits && field->firstBit == cell.firstBit &&
           type.scalar.isSigned == cell.type.isSigned;
  };
  const Namer namer(instance);
  const std::optional<Path> path = namer.partOf(cell.region, cell.offset, plainTypeOf(cell), isWanted);
  Variable variable;
  variable.name = path ? path->id : "memory";
  variable.range = cell.type.range();
  variable.file = namer.fileOf(cell.region);
  if (path && variable.range && namer.isVisible(cell.region)) variable.source = path->source;
  if (path && namer.typeOf(*path) != nullptr) variable.type = namer.typeOf(*path)->name;
  return variable;
}

Variable variableFor(const pointsto::Instance& instance, Region region, const pointsto::Anchor& anchor) {
  const Namer namer(instance);
  const std::optional<Path> end = namer.pathOf(region);
  const std::optional<Path> base = namer.pathOf(anchor.base);
  Variable variable;
  variable.name = "distance";
  variable.range = code::Scalar::integer(64, true).range();
  if (!end || !base || !namer.isVisible(region) || !namer.isVisible(anchor.base)) return variable;
  variable.name = end->id + "_minus_" + base->id;
  variable.file = std::max(namer.fileOf(region), namer.fileOf(anchor.base));
  const Type* type = namer.typeOf(*end);
  if (type != nullptr && type->size == anchor.elementSize && base->type &&
      namer.typeOf(*base)->name == type->name) {
    variable.source = end->address() + " - " + base->address();
    return variable;
  }
  variable.source = fmt::format("(char *){} - (char *){}", end->address(), base->address());
  if (anchor.elementSize != 1)
    variable.source = fmt::format("({}) / {}", variable.source, anchor.elementSize);
  return variable;
}

Variable variableFor(const pointsto::Instance& instance, const shape::Structure& structure,
                     const shape::Place& root) {
  using shape::Sort;
  const Namer namer(instance);
  const std::vector<Type>& types = instance.module->types;
  const Region region = root.at.region;
  const auto isPointer = [](const Type& type, const code::Field*) {
    return type.shape == Type::Shape::Pointer;
  };
  std::optional<Path> path;
  std::string start;
  bool needsCast = false;
  if (root.sort == Sort::Node) {
    path = namer.partOf(region, root.at.offset, "",
                        [&](const Type& type, const code::Field*) { return type.tag == structure.tag; });
    needsCast = !path && root.at.offset == 0;
    if (needsCast || (path && path->source.starts_with('*'))) path = namer.pathOf(region);
    if (path) start = path->address();
  } else if (root.sort == Sort::Slot) {
    path = namer.partOf(region, root.at.offset, "", isPointer);
    if (path) start = path->source;
    needsCast = path && types[namer.typeOf(*path)->element].tag != structure.tag;
  } else if (const Bytes first = root.at.isConfined() ? root.at.low : 0;
             root.at.stride == instance.module->units[instance.function->unit].pointerBytes &&
             namer.partOf(region, first, "", isPointer)) {
    path = !root.at.isConfined() ? namer.pathOf(region) : namer.partOf(region, first, "", isArray);
    if (path) start = path->source;
  }
  const std::string measure = root.sort == Sort::Table                      ? "longest"
                              : structure.isRing()                          ? "ring"
                              : structure.measure == shape::Measure::Height ? "height"
                                                                            : "nodes";
  Variable variable;
  variable.name = measure + (path ? "_" + path->id : "");
  variable.type = "size_t";
  variable.range = sizeRange();
  variable.file = namer.fileOf(region);
  const bool isSpelt = !needsCast || structure.tag.find('(') == std::string::npos;
  if (path && isSpelt && namer.isVisible(region) && (root.sort != Sort::Table || structure.isList()))
    variable.source = fmt::format("{}({}{}, {})", measure, needsCast ? "(" + structure.tag + " *)" : "",
                                  start, structure.linkNames());
  return variable;
}

Variable longestStringVariable(const pointsto::Instance& instance, Region table) {
  const Namer namer(instance);
  const std::optional<Path> path = namer.pathOf(table);
  Variable variable;
  variable.name = "longest" + (path ? "_" + path->id : "");
  variable.type = "size_t";
  variable.range = sizeRange();
  variable.file = namer.fileOf(table);
  if (path && namer.isVisible(table)) variable.source = "longest(" + path->address() + ")";
  return variable;
}

std::string describe(const pointsto::Instance& instance, Region region) {
  if (region == instance.variadicRegion()) return "what the further arguments point to";
  if (region.kind() == Region::Kind::Beyond)
    return "what the pointers in " + describe(instance, region.parent()) + " lead to";
  const std::optional<Path> path = Namer(instance).pathOf(region);
  if (!path) return "other memory";
  return "`" + std::string(path->isPointer ? "*" : "") + path->source + "`";
}

} // namespace tickbound::lowering
