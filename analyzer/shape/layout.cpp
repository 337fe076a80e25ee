#include "analyzer/shape/layout.h"

#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::shape {

using code::Instruction;
using code::Op;
using code::Operand;
using pointsto::Region;

namespace {

/// The bytes by which the instruction moves its first operand, if that is all that it does.
std::optional<Bytes> shiftOf(const Instruction& instruction) {
  if (instruction.op == Op::Copy || instruction.op == Op::Confine || instruction.op == Op::Unconfine)
    return 0;
  constexpr Bytes largestStep = Bytes{1} << 20; // keeps the product from overflowing
  const std::optional<Bytes> count =
      instruction.op == Op::Advance && std::abs(instruction.amount) < largestStep
          ? instruction.operands[1].smallConstant()
          : std::nullopt;
  return count ? std::optional(*count * instruction.amount) : std::nullopt;
}

Operand resultOf(const Instruction& instruction) {
  return instruction.result ? Operand::ofRegister(*instruction.result) : Operand();
}

} // namespace

std::optional<std::pair<Operand, Role>> argumentFor(const Place& root, const Instruction& call) {
  const Region region = root.at.region;
  if (region.kind() != Region::Kind::Parameter || region.index() + 1 >= call.operands.size() ||
      root.sort == Sort::Table || (root.sort == Sort::Slot && root.at.offset != 0))
    return std::nullopt;
  return std::pair(call.operands[region.index() + 1], Role{root.sort, -root.at.offset});
}

Layout::Layout(const Body& body, Structure structure, const InterfaceLookup& interfaceOf)
    : body_(body), structure_(std::move(structure)), roles_(body.instance->function->registers.size()),
      vertices_(roles_.size()), ownsVertex_(roles_.size()) {
  const code::Function& function = *body.instance->function;
  seedRoles();
  while (std::exchange(hasNewRole_, false))
    forEachInstruction(function, [&](const Instruction& one) { spreadRoles(one, interfaceOf); });
  for (code::RegisterId id = 0; id < roles_.size(); ++id)
    for (const pointsto::Target& target : body.instance->targets[id])
      if (roles_[id] && roles_[id]->sort == Sort::Node && target.region.kind() == Region::Kind::Block)
        nodeBlocks_.insert(target.region);
  addPlaces(interfaceOf);
  addRegisters();
  if (function.result) interface_.result = roles_[*function.result];
}

std::vector<Vertex> Layout::partsOf(Vertex vertex) const {
  std::vector<Vertex> parts;
  for (Vertex part = vertex + 1; part < vertexCount() && wholes_[part] == vertex; ++part)
    parts.push_back(part);
  return parts;
}

std::optional<Role> Layout::roleOf(const Operand& operand) const {
  const code::Module& module = *body_.instance->module;
  if (operand.kind == Operand::Kind::Object &&
      module.types[module.objects[operand.id].type].tag == structure_.tag)
    return Role();
  return operand.isRegister() ? roles_[operand.id] : std::nullopt;
}

std::optional<Vertex> Layout::vertexOf(const Operand& operand) const {
  if (operand.kind == Operand::Kind::Object && roleOf(operand))
    return vertexAt(placeAt(body_.instance->targetsOf(operand), {}));
  return operand.isRegister() ? vertices_[operand.id] : std::nullopt;
}

bool Layout::keepsNull(const Operand& operand) const {
  const auto variable = variableRoles_.find(vertexOf(operand).value_or(vertexCount()));
  return variable != variableRoles_.end() && variable->second == roleOf(operand);
}

Bytes Layout::pointerSize() const {
  return body_.instance->module->units[body_.instance->function->unit].pointerBytes;
}

void Layout::give(const Operand& operand, const Role& role) {
  if (!operand.isRegister() || roles_[operand.id] ||
      !body_.instance->function->registers[operand.id].type.isPointer())
    return;
  roles_[operand.id] = role;
  hasNewRole_ = true;
}

bool Layout::pointsToNode(const code::Type& type) const {
  return body_.members->pointeeTag(type) == structure_.tag;
}

void Layout::seedRoles() {
  const std::vector<code::Type>& types = body_.instance->module->types;
  for (const code::Parameter& parameter : body_.instance->function->parameters)
    if (const code::Type& type = types[parameter.type]; pointsToNode(type))
      give(Operand::ofRegister(parameter.value), {});
    else if (type.shape == code::Type::Shape::Pointer && pointsToNode(types[type.element]))
      give(Operand::ofRegister(parameter.value), Role::slot());
  const bool returnsBlock =
      std::ranges::any_of(body_.instance->summary.returned, [](const pointsto::Target& target) {
        return target.region.kind() == Region::Kind::Block;
      });
  forEachInstruction(*body_.instance->function, [&](const Instruction& instruction) {
    if (instruction.op == Op::Advance && instruction.record &&
        types[*instruction.record].tag == structure_.tag)
      give(instruction.operands[0], {});
    // A constructor may do no more than clear the block that it returns.
    if (returnsBlock && instruction.op == Op::Overwrite &&
        instruction.operands[1].smallConstant() == structure_.nodeSize)
      give(instruction.operands[0], {});
    const Member* member = instruction.op == Op::Load ? body_.members->at(instruction.operands[0]) : nullptr;
    if (member != nullptr && !member->link && pointsToNode(*member->type)) give(resultOf(instruction), {});
    if (instruction.op == Op::Load && instruction.operands[0].kind == Operand::Kind::Object &&
        pointsToNode(types[body_.instance->module->objects[instruction.operands[0].id].type]))
      give(resultOf(instruction), {});
  });
  hasNewRole_ = true; // callees may give the first
}

std::optional<Layout::Derivation> Layout::derivationOf(const Instruction& instruction) const {
  const std::optional<Role> from =
      instruction.operands.empty() ? std::nullopt : roleOf(instruction.operands[0]);
  if (!from || !instruction.result) return std::nullopt;
  const std::optional<Bytes> shift = shiftOf(instruction);
  if (from->sort == Sort::Slot) return shift == 0 ? std::optional(Derivation{*from}) : std::nullopt;
  const Member* member = body_.members->at(resultOf(instruction));
  if (!shift) {
    const bool isAmongLinks = member != nullptr && member->link && member->link->tag == structure_.tag &&
                              member->link->links.begin()->offset == from->displacement &&
                              std::ranges::includes(structure_.links, member->link->links);
    return isAmongLinks
               ? std::optional(Derivation{Role::slot(), std::make_optional<std::optional<std::size_t>>()})
               : std::nullopt;
  }
  const Bytes offset = from->displacement + *shift;
  if (member == nullptr) return Derivation{{Sort::Node, offset}};
  if (const auto link = structure_.linkAt(offset); link && member->type->scalar.isPointer())
    return Derivation{Role::slot(), std::make_optional(structure_.partCount() > 0 ? link : std::nullopt)};
  const bool holdsLink = std::ranges::any_of(structure_.links, [&](const Link& link) {
    return link.offset + pointerSize() > offset && link.offset < offset + member->type->size;
  });
  return holdsLink ? std::optional(Derivation{{Sort::Node, offset}}) : std::nullopt;
}

void Layout::spreadRoles(const Instruction& instruction, const InterfaceLookup& interfaceOf) {
  const Operand result = resultOf(instruction);
  if (const std::optional<Derivation> derived = derivationOf(instruction)) give(result, derived->role);
  if (const std::optional<Role> role = roleOf(result); role && shiftOf(instruction)) {
    if (role->sort == Sort::Node)
      give(instruction.operands[0], {Sort::Node, role->displacement - shiftOf(instruction).value_or(0)});
    else if (instruction.op == Op::Copy)
      give(instruction.operands[0], *role);
  }
  if (instruction.op == Op::Call) spreadOverCall(instruction, interfaceOf);
  if ((instruction.op != Op::Load && instruction.op != Op::Store) || !instruction.access.type.isPointer())
    return;
  const Operand& address = instruction.operands[0];
  const Operand& content = instruction.op == Op::Load ? result : instruction.operands[1];
  // All accesses to one place give one role.
  const std::optional<Place> place = placeAt(body_.instance->targetsOf(address), Role::slot());
  if (place && roleOf(content) == Role()) hasNewRole_ |= holders_.insert(*place).second;
  if (roleOf(address) == Role::slot() || (place && holders_.contains(*place))) give(content, {});
  const Instruction* definition = body_.members->definitionOf(address);
  if (roleOf(content) == Role() && definition != nullptr && definition->op == Op::Copy)
    give(address, Role::slot());
}

void Layout::spreadOverCall(const Instruction& call, const InterfaceLookup& interfaceOf) {
  const auto plan = body_.instance->calls.find(&call);
  if (plan == body_.instance->calls.end()) return;
  for (const pointsto::Callee& callee : plan->second.callees)
    if (const Interface* known = callee.instance ? interfaceOf(*callee.instance) : nullptr) {
      if (known->result) give(resultOf(call), *known->result);
      for (const Place& root : known->roots)
        if (const auto argument = argumentFor(root, call)) give(argument->first, argument->second);
    }
}

std::optional<Place> Layout::placeAt(const pointsto::Targets& targets, const Role& role) const {
  const pointsto::Target* at = targets.sole();
  // A node in a block is the vertex that its allocation makes.
  if (at == nullptr || !at->region.isSingle() || nodeBlocks_.contains(at->region)) return std::nullopt;
  if (!at->isExact())
    return role.sort != Sort::Node && !structure_.isRing() ? std::optional(Place{*at, Sort::Table})
                                                           : std::nullopt;
  if (role.sort == Sort::Node && (targets.mayBeNull() || at->region.kind() == Region::Kind::Block))
    return std::nullopt;
  return role.sort != Sort::Table
             ? std::optional(Place{{at->region, at->offset - role.displacement}, role.sort})
             : std::nullopt;
}

std::optional<Place> Layout::imageOf(const Place& root, const Instruction& call,
                                     const pointsto::Callee& callee) const {
  const Region region = root.at.region;
  pointsto::Targets bases(pointsto::Target{region});
  if (region.kind() == Region::Kind::Parameter && region.index() + 1 < call.operands.size())
    bases = body_.instance->targetsOf(call.operands[region.index() + 1]);
  else if (const auto image = callee.images.find(region); image != callee.images.end())
    bases = image->second;
  else if (region.kind() != Region::Kind::Object)
    return std::nullopt;
  pointsto::Targets targets;
  for (const pointsto::Target& base : bases) targets.add(base.composed(root.at));
  return placeAt(targets, {root.sort});
}

std::optional<Vertex> Layout::vertexAt(const std::optional<Place>& place) const {
  const auto known = std::ranges::find(places_, place, &std::pair<Place, Vertex>::first);
  return known != places_.end() ? std::optional(known->second) : std::nullopt;
}

std::vector<pointsto::ByteRange> Layout::slotsOf(const Place& place) const {
  if (place.sort != Sort::Node) return {{place.at, pointerSize()}};
  std::vector<pointsto::ByteRange> slots;
  for (const Link& link : structure_.links) slots.push_back({place.at.moved(link.offset), pointerSize()});
  return slots;
}

void Layout::findPlaces(const Instruction& instruction, const InterfaceLookup& interfaceOf,
                        std::vector<Place>& found) const {
  const auto add = [&](const std::optional<Place>& place) {
    if (place && std::ranges::count(found, *place) == 0) found.push_back(*place);
  };
  const auto addFor = [&](const Operand& pointer, const Role& role) {
    if (roleOf(pointer) != role) add(placeAt(body_.instance->targetsOf(pointer), role));
  };
  for (const Operand& operand : instruction.operands)
    if (operand.kind == Operand::Kind::Object && roleOf(operand))
      add(placeAt(body_.instance->targetsOf(operand), {}));
  const Operand result = resultOf(instruction);
  const std::optional<Role> role = roleOf(result);
  const Op op = instruction.op;
  const Member* member =
      op == Op::Load || op == Op::Store ? body_.members->at(instruction.operands[0]) : nullptr;
  if (member != nullptr && member->leadsBack && member->link && member->link->tag == structure_.tag) return;
  if (op == Op::Store) {
    const Operand& value = instruction.operands[1];
    if (instruction.access.type.isPointer() &&
        (member != nullptr ? !member->link && pointsToNode(*member->type) : roleOf(value) == Role()))
      addFor(instruction.operands[0], Role::slot());
    if (roleOf(instruction.operands[0]) == Role::slot()) addFor(value, {});
  } else if (op == Op::Load && role == Role()) {
    addFor(instruction.operands[0], Role::slot());
  } else if (const auto derived = derivationOf(instruction);
             role && op != Op::Call && (!derived || derived->role != role)) {
    add(placeAt(body_.instance->targetsOf(op == Op::Copy ? instruction.operands[0] : result), *role));
  } else if (op == Op::Equal || op == Op::NotEqual) {
    if (structure_.isRing() && roleOf(instruction.operands[0]) == Role()) addFor(instruction.operands[1], {});
  }
  const auto plan = body_.instance->calls.find(&instruction);
  if (plan == body_.instance->calls.end()) return;
  for (const pointsto::Callee& callee : plan->second.callees)
    if (const Interface* known = callee.instance ? interfaceOf(*callee.instance) : nullptr)
      for (const Place& root : known->roots)
        if (const auto argument = argumentFor(root, instruction);
            !argument || roleOf(argument->first) != argument->second)
          add(imageOf(root, instruction, callee));
}

bool Layout::isRoot(const Place& place) const {
  const pointsto::Instance& instance = *body_.instance;
  if (place.at.region.kind() != Region::Kind::Block) return !instance.isLocal(place.at.region);
  const pointsto::Target* returned = instance.summary.returned.sole();
  return returned != nullptr && returned->region == place.at.region;
}

void Layout::addPlaces(const InterfaceLookup& interfaceOf) {
  const code::Function& function = *body_.instance->function;
  std::vector<Place> found;
  for (std::uint32_t index = 0; index < function.parameters.size(); ++index)
    if (const std::optional<Role>& role = roles_[function.parameters[index].value])
      found.push_back({{Region(Region::Kind::Parameter, index), -role->displacement}, role->sort});
  forEachInstruction(function, [&](const Instruction& one) { findPlaces(one, interfaceOf, found); });
  for (const bool wantsRoots : {true, false})
    for (std::size_t count = 0; const Place& place : found) {
      if (isRoot(place) != wantsRoots || ++count > limits::shapes::mostRoots) continue;
      places_.emplace_back(place, addVertex(place.sort));
      if (wantsRoots) interface_.roots.push_back(place);
    }
}

Vertex Layout::addVertex(Sort sort) {
  const Vertex vertex = vertexCount();
  sorts_.push_back(sort);
  sorts_.resize(sorts_.size() + (sort == Sort::Node ? structure_.partCount() : 0), Sort::Slot);
  wholes_.resize(sorts_.size(), vertex);
  return vertex;
}

void Layout::addRegisters() {
  const code::Function& function = *body_.instance->function;
  std::vector<bool> isAssigned(roles_.size());
  std::vector<unsigned> useCounts(roles_.size());
  forEachInstruction(function, [&](const Instruction& instruction) {
    if (instruction.result) isAssigned[*instruction.result] = true;
    for (const Operand& operand : instruction.operands)
      if (operand.isRegister()) ++useCounts[operand.id];
  });
  for (std::uint32_t index = 0; index < function.parameters.size(); ++index)
    if (const code::RegisterId id = function.parameters[index].value; roles_[id] && !isAssigned[id])
      vertices_[id] =
          vertexAt(placeAt(pointsto::Targets({Region(Region::Kind::Parameter, index)}), *roles_[id]));
  for (code::RegisterId id = 0; id < roles_.size(); ++id)
    if (roles_[id] && !vertices_[id] && body_.members->definitionOf(Operand::ofRegister(id)) == nullptr) {
      vertices_[id] = addVertex(roles_[id]->sort);
      ownsVertex_[id] = true;
      variableRoles_.emplace(*vertices_[id], *roles_[id]);
    }
  for (const code::BlockId id : reversePostorder(function)) addIntermediates(function.blocks[id], useCounts);
}

/// An intermediate value shares the vertex of its source or of its destination where it can. That keeps the
/// ghost code short, and what a test of the value shows then holds of the variable.
void Layout::addIntermediates(const code::Block& block, const std::vector<unsigned>& useCounts) {
  const std::vector<Instruction>& code = block.instructions;
  const auto countUses = [](const Instruction& user, code::RegisterId id) {
    return std::ranges::count_if(user.operands,
                                 [id](const Operand& one) { return one.isRegister() && one.id == id; });
  };
  const auto copiesItself = [&](std::size_t index) {
    return code[index].op == Op::Copy &&
           vertexOf(code[index].operands[0]) == vertexOf(resultOf(code[index])) &&
           roleOf(code[index].operands[0]) == roleOf(resultOf(code[index]));
  };
  // A variable is set as early as the instruction whose result is copied to it.
  const auto variableSetAt = [&](std::size_t index) -> std::optional<Vertex> {
    const std::optional<code::RegisterId> id = code[index].result;
    if (!id || !roles_[*id]) return std::nullopt;
    if (body_.members->definitionOf(resultOf(code[index])) == nullptr)
      return copiesItself(index) ? std::nullopt : vertices_[*id];
    const bool isMoved = useCounts[*id] == 1 && index + 1 < code.size() && code[index + 1].op == Op::Copy &&
                         countUses(code[index + 1], *id) == 1 &&
                         roleOf(resultOf(code[index + 1])) == roles_[*id];
    return isMoved && body_.members->definitionOf(resultOf(code[index + 1])) == nullptr
               ? vertexOf(resultOf(code[index + 1]))
               : std::nullopt;
  };
  for (std::size_t index = 0; index < code.size(); ++index) {
    const code::RegisterId id = code[index].result.value_or(0);
    if (!code[index].result || !roles_[id] || vertices_[id]) continue;
    std::optional<Vertex> source;
    if (const auto derived = derivationOf(code[index]); derived && derived->role == roles_[id]) {
      source = vertexOf(code[index].operands[0]);
      if (source && derived->link)
        source = *derived->link ? std::optional(partsOf(*source)[**derived->link]) : std::nullopt;
    } else if (code[index].op != Op::Call && (code[index].op != Op::Load || roles_[id] != Role())) {
      const Operand known = code[index].op == Op::Copy ? code[index].operands[0] : resultOf(code[index]);
      source = vertexAt(placeAt(body_.instance->targetsOf(known), *roles_[id]));
      if (source && sortOf(*source) == Sort::Table) source.reset();
    }
    long usesLeft = useCounts[id];
    for (std::size_t next = index + 1; source && usesLeft > 0; ++next) {
      if (next < code.size()) usesLeft -= countUses(code[next], id);
      if (next == code.size() || (usesLeft > 0 && variableSetAt(next) == wholeOf(*source))) source.reset();
    }
    ownsVertex_[id] = !source;
    if (!source) source = variableSetAt(index);
    vertices_[id] = source ? *source : addVertex(roles_[id]->sort);
  }
}

} // namespace tickbound::shape
