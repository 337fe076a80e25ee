#include "analyzer/shape/members.h"

#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::shape {

using code::Instruction;
using code::Op;
using code::Operand;
using code::Type;

namespace {

/// Null in a union, where the offset does not tell.
const code::Field* fieldAt(const std::vector<Type>& types, const Type& record, Bytes offset) {
  const auto isThere = [&](const code::Field& field) {
    return field.offset == offset && (types[field.type].size > 0 || &field == &record.fields.back());
  };
  const auto first = std::ranges::find_if(record.fields, isThere);
  const bool isSole = std::ranges::count_if(record.fields, isThere) == 1;
  return first != record.fields.end() && (isSole || first->bits != 0) ? &*first : nullptr;
}

bool hasAnyOf(std::string path, std::initializer_list<const char*> words) {
  std::ranges::transform(path, path.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return std::ranges::any_of(words, [&](const char* word) { return path.find(word) != std::string::npos; });
}

bool isNamedAsPredecessor(const std::string& path) {
  return hasAnyOf(path, {"prev", "pred", "back", "blink"});
}

/// Together with the links forward, such a link makes cycles in ordinary data. The name decides only which
/// links are assumed to end in null together.
bool isNamedAsBackLink(const std::string& path) {
  return (path.size() == 2 && hasAnyOf(path, {"up"})) || path == "p" || path == "P" ||
         isNamedAsPredecessor(path) || hasAnyOf(path, {"parent", "father", "owner", "tail", "last", "root"});
}

/// The elements of an array member that an index may choose; for any other member, the member itself.
std::vector<Link> elementsOf(const std::vector<Type>& types, const code::Field& field,
                             const Instruction* index) {
  if (index == nullptr) return {{field.offset, field.name, field.offset}};
  const Type& array = types[field.type];
  const Bytes size = types[array.element].size;
  if (array.shape != Type::Shape::Array || size == 0 || size != index->amount) return {};
  constexpr Bytes mostElements = 1024;
  const Bytes count = array.size / size;
  const bool isLong = std::cmp_greater(count, limits::shapes::mostLinks);
  const std::optional<Bytes> chosen = isLong ? std::nullopt : index->operands[1].smallConstant();
  std::vector<Link> elements;
  for (Bytes one = 0; one < std::min(count, mostElements); ++one)
    if (const Bytes offset = field.offset + (one * size); chosen.value_or(one) == one)
      elements.push_back({offset, field.name + "[" + (isLong ? "" : std::to_string(one)) + "]", offset});
  return elements;
}

} // namespace

Members::Members(const code::Module& module, const code::Function& function)
    : types_(module.types), definitions_(function.registers.size()),
      isPayload_(function.registers.size(), true) {
  std::vector<unsigned> counts(function.registers.size());
  for (const code::Parameter& parameter : function.parameters) {
    ++counts[parameter.value];
    isPayload_[parameter.value] = false;
  }
  forEachInstruction(function, [&](const Instruction& instruction) {
    if (const auto id = instruction.result; id && function.registers[*id].name.empty())
      definitions_[*id] = ++counts[*id] == 1 ? &instruction : nullptr;
  });
  for (const Instruction* definition : definitions_)
    if (definition != nullptr && definition->op == Op::Advance)
      if (std::optional<Member> member = resolve(*definition))
        members_.emplace(definition->result.value_or(0), std::move(*member));
  for (bool hasShrunk = true; std::exchange(hasShrunk, false);)
    forEachInstruction(function, [&](const Instruction& instruction) {
      if (instruction.result && isPayload_[*instruction.result] && !givesPayload(instruction)) {
        isPayload_[*instruction.result] = false;
        hasShrunk = true;
      }
    });
}

const Instruction* Members::definitionOf(const Operand& operand) const {
  return operand.isRegister() ? definitions_[operand.id] : nullptr;
}

const Member* Members::at(const Operand& address) const {
  const auto member = address.isRegister() ? members_.find(address.id) : members_.end();
  return member != members_.end() ? &member->second : nullptr;
}

bool Members::isPayload(const Operand& pointer) const {
  return pointer.isRegister() ? isPayload_[pointer.id] : pointer.kind == Operand::Kind::Null;
}

std::optional<std::pair<code::RegisterId, const Member*>> Members::stepTo(const Operand& value) const {
  const Instruction* load = definitionOf(value);
  const Member* member = load != nullptr && load->op == Op::Load ? at(load->operands[0]) : nullptr;
  if (member == nullptr || !member->link || member->hasVariableIndex || load->access.isVolatile)
    return std::nullopt;
  const Instruction* base = definitionOf(load->operands[0]);
  Bytes offset = 0;
  for (; base != nullptr && base->op == Op::Advance && base->record; base = definitionOf(base->operands[0]))
    offset += base->operands[1].smallConstant().value_or(0);
  if (base == nullptr || offset != member->link->links.begin()->offset || base->op != Op::Copy ||
      !base->operands[0].isRegister() || definitionOf(base->operands[0]) != nullptr)
    return std::nullopt;
  return std::pair(base->operands[0].id, member);
}

std::optional<Operand> Members::unlinkedBy(const Instruction& store) const {
  const Member* link = store.op == Op::Store ? at(store.operands[0]) : nullptr;
  const auto forward =
      link != nullptr && link->link && !link->leadsBack ? stepTo(store.operands[1]) : std::nullopt;
  if (!forward || forward->second->link != link->link) return std::nullopt;
  Operand holder = store.operands[0];
  while (definitionOf(holder) != nullptr && definitionOf(holder)->op == Op::Advance &&
         definitionOf(holder)->record)
    holder = definitionOf(holder)->operands[0];
  const auto back = stepTo(holder);
  if (!back || back->first != forward->first ||
      !isNamedAsPredecessor(back->second->link.value().links.begin()->path))
    return std::nullopt;
  return Operand::ofRegister(back->first);
}

std::string_view Members::pointeeTag(const Type& type) const {
  return type.shape == Type::Shape::Pointer ? std::string_view(types_[type.element].tag) : "";
}

std::optional<Member> Members::resolve(const Instruction& last) const {
  const Instruction* step = &last;
  if (!last.record) {
    const Instruction* array = definitionOf(last.operands[0]);
    step = array != nullptr && array->op == Op::Confine ? definitionOf(array->operands[0]) : nullptr;
  }
  const auto fieldOf = [&](const Instruction* advance) {
    return advance != nullptr && advance->op == Op::Advance && advance->record
               ? fieldAt(types_, types_[*advance->record], advance->operands[1].smallConstant().value_or(-1))
               : nullptr;
  };
  const code::Field* field = fieldOf(step);
  if (field == nullptr) return std::nullopt;
  std::vector<Link> links = elementsOf(types_, *field, last.record ? nullptr : &last);
  if (links.empty()) return std::nullopt;
  Member member{&types_[last.record ? field->type : types_[field->type].element], links.front().offset,
                links.size() > 1};
  // The macros of <sys/queue.h> put the link into a struct of its own within the node.
  while (member.type->shape == Type::Shape::Pointer) {
    if (const Type& record = types_[step->record.value_or(0)];
        pointeeTag(*member.type) == record.tag || pointsto::pointsToVoid(types_, *member.type)) {
      member.leadsBack = isNamedAsBackLink(links.front().path);
      member.link = {record.tag, record.size, {links.begin(), links.end()}};
      break;
    }
    step = definitionOf(step->operands[0]);
    field = fieldOf(step);
    if (field == nullptr) break;
    for (Link& link : links)
      link = {field->offset + link.offset, field->name + (field->name.empty() ? "" : ".") + link.path,
              link.innerOffset};
  }
  return member;
}

bool Members::mayHoldLinks(const Type& type) const {
  if (type.shape == Type::Shape::Array) return mayHoldLinks(types_[type.element]);
  if (type.shape != Type::Shape::Record) return !pointeeTag(type).empty();
  return std::ranges::any_of(type.fields,
                             [&](const code::Field& field) { return mayHoldLinks(types_[field.type]); });
}

bool Members::givesPayload(const Instruction& instruction) const {
  switch (instruction.op) {
  case Op::Advance:
    if (const Member* member = at(Operand::ofRegister(instruction.result.value_or(0))))
      return !mayHoldLinks(*member->type) && !pointsto::pointsToVoid(types_, *member->type);
    [[fallthrough]];
  case Op::Copy:
  case Op::Search: return isPayload(instruction.operands[0]);
  // An array that stands for its whole struct has no end.
  case Op::Confine: {
    const Member* array = at(instruction.operands[0]);
    return isPayload(instruction.operands[0]) &&
           (instruction.amount != 0 || array == nullptr || array->offset > 0);
  }
  case Op::Load: {
    const Member* member = at(instruction.operands[0]);
    return member != nullptr && member->type->shape == Type::Shape::Pointer &&
           !mayHoldLinks(types_[member->type->element]);
  }
  case Op::Unknown: return instruction.amount == 1;
  default: return false;
  }
}

} // namespace tickbound::shape
