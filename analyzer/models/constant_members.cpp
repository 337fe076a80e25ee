#include "analyzer/models/constant_members.h"

#include "analyzer/models/rtos.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::models {

using namespace code;

namespace {

/// What a pointer may be besides null: nothing, the start of one constant struct, or anything.
struct Pointee {
  std::optional<ObjectId> object;
  bool isAny = false;

  static Pointee any() { return {std::nullopt, true}; }
  friend bool operator==(const Pointee&, const Pointee&) = default;
};

/// A flow-insensitive analysis in which all members that point to one struct type are one variable. That also
/// covers structs that begin alike and are cast to each other.
class MemberFlow {
public:
  MemberFlow(const Module& module, const std::vector<FunctionId>& entries) : module_(module) {
    std::set<FunctionId> calledFromOutside = functionsWithAddress(module);
    calledFromOutside.insert(entries.begin(), entries.end());
    std::set<TypeId> seen;
    for (FunctionId id = 0; id < module.functions.size(); ++id) {
      const Function& function = module.functions[id];
      registers_.emplace_back(function.registers.size());
      addresses_.push_back(memberAddressesIn(function));
      for (const Parameter& parameter : function.parameters) {
        if (function.isHandler || calledFromOutside.contains(id))
          registers_[id][parameter.value] = Pointee::any();
        if (!hasBody(module, function) || std::ranges::count(entries, id) > 0) giveUp(parameter.type, seen);
      }
    }
    for (const Object& object : module.objects) {
      if (object.isStatic && !object.contents) giveUp(object.type, seen);
      if (object.contents)
        for (const auto& [offset, datum] : *object.contents)
          initialise(object.type, offset, datum.displacement == 0 ? valueOf(0, datum.value) : Pointee::any());
    }
    for (hasGrown_ = true; std::exchange(hasGrown_, false);)
      for (FunctionId id = 0; id < module.functions.size(); ++id)
        forEachInstruction(module.functions[id], [&](const Instruction& one) { follow(id, one); });
  }

  /// The struct that the instruction loads a pointer to, if it is known.
  [[nodiscard]] std::optional<ObjectId> loadedBy(FunctionId id, const Instruction& load) const {
    const std::string* tag = load.op == Op::Load && load.result ? memberOf(id, load) : nullptr;
    const auto known = tag != nullptr ? members_.find(*tag) : members_.end();
    if (known == members_.end() || !load.access.isOwnField || load.access.isVolatile) return std::nullopt;
    const std::optional<ObjectId>& object = known->second.object;
    return object && module_.types[module_.objects[*object].type].tag == *tag ? object : std::nullopt;
  }

private:
  /// Of the struct that a pointer of this type points to; null for another type.
  [[nodiscard]] const std::string* targetOf(TypeId id) const {
    const Type& type = module_.types[id];
    const bool isToStruct = type.shape == Type::Shape::Pointer && !module_.types[type.element].tag.empty();
    return isToStruct ? &module_.types[type.element].tag : nullptr;
  }

  [[nodiscard]] std::multimap<RegisterId, std::string> memberAddressesIn(const Function& function) const {
    std::multimap<RegisterId, std::string> found;
    forEachInstruction(function, [&](const Instruction& advance) {
      if (advance.op != Op::Advance || !advance.record || !advance.result) return;
      for (const Field& field : module_.types[*advance.record].fields)
        if (const std::string* tag = targetOf(field.type);
            tag != nullptr && advance.operands[1].smallConstant() == field.offset)
          found.emplace(*advance.result, *tag);
    });
    return found;
  }

  [[nodiscard]] const std::string* memberOf(FunctionId id, const Instruction& access) const {
    const Operand& address = access.operands[0];
    return address.isRegister() && addresses_[id].count(address.id) == 1
               ? &addresses_[id].find(address.id)->second
               : nullptr;
  }

  /// Code outside the input may set all members that a value of this type leads to.
  void giveUp(TypeId id, std::set<TypeId>& seen) {
    if (!seen.insert(id).second) return;
    const Type& type = module_.types[id];
    if (type.shape == Type::Shape::Pointer || type.shape == Type::Shape::Array) giveUp(type.element, seen);
    if (type.shape != Type::Shape::Record) return;
    for (const Field& field : type.fields) {
      if (const std::string* tag = targetOf(field.type)) members_[*tag] = Pointee::any();
      giveUp(field.type, seen);
    }
  }

  void initialise(TypeId id, Bytes offset, const Pointee& value) {
    const Type& type = module_.types[id];
    if (const Bytes size = module_.types[type.element].size; type.shape == Type::Shape::Array && size > 0)
      initialise(type.element, offset % size, value);
    if (type.shape != Type::Shape::Record) return;
    for (const Field& field : type.fields) {
      const Bytes size = module_.types[field.type].size; // 0 for a flexible array
      if (offset < field.offset || (size > 0 && offset >= field.offset + size)) continue;
      if (const std::string* tag = targetOf(field.type)) join(members_[*tag], value);
      initialise(field.type, offset - field.offset, value);
    }
  }

  [[nodiscard]] Pointee valueOf(FunctionId id, const Operand& operand) const {
    if (operand.kind == Operand::Kind::Null) return {};
    if (operand.isRegister()) return registers_[id][operand.id];
    const Object* object = operand.kind == Operand::Kind::Object ? &module_.objects[operand.id] : nullptr;
    return object != nullptr && object->isConstant && object->contents && !object->isWeak
               ? Pointee{operand.id}
               : Pointee::any();
  }

  void join(Pointee& into, const Pointee& value) {
    if (into.isAny || value == Pointee() || value == into) return;
    into = into.object ? Pointee::any() : value;
    hasGrown_ = true;
  }

  Pointee resultOfCall(FunctionId id, const Instruction& call) {
    const Function* named = directCallee(module_, call);
    if (named == nullptr) return Pointee::any();
    Pointee result;
    const bool hadGrown = hasGrown_;
    for (const FunctionId target : named->candidates) {
      const Function& callee = module_.functions[target];
      join(result, callee.isDefined && callee.result ? registers_[target][*callee.result] : Pointee::any());
    }
    hasGrown_ = hadGrown;
    for (const FunctionId target : named->candidates)
      for (std::size_t index = 1; const Parameter& parameter : module_.functions[target].parameters)
        join(registers_[target][parameter.value],
             index < call.operands.size() ? valueOf(id, call.operands[index++]) : Pointee::any());
    return result;
  }

  void follow(FunctionId id, const Instruction& instruction) {
    const Op op = instruction.op;
    const std::vector<Operand>& operands = instruction.operands;
    for (std::size_t index = op == Op::Load ? 1 : 0; index < operands.size(); ++index) {
      if (!operands[index].isRegister()) continue;
      // Any other use of a member's address than to store there lets it escape.
      for (auto [at, end] = addresses_[id].equal_range(operands[index].id); at != end; ++at)
        join(members_[at->second], op == Op::Store && index == 0 ? valueOf(id, operands[1]) : Pointee::any());
    }
    Pointee value = Pointee::any();
    if (op == Op::Call) value = resultOfCall(id, instruction);
    if (op == Op::Copy) value = valueOf(id, operands[0]);
    if (op == Op::Unknown && instruction.amount == 1) value = {};
    if (const std::string* tag = op == Op::Load ? memberOf(id, instruction) : nullptr;
        tag != nullptr && instruction.access.isOwnField && !instruction.access.isVolatile)
      value = members_[*tag];
    if (instruction.result) join(registers_[id][*instruction.result], value);
  }

  const Module& module_;
  std::vector<std::vector<Pointee>> registers_;
  /// By function: the registers that hold the address of a member, and the struct that this points to.
  std::vector<std::multimap<RegisterId, std::string>> addresses_;
  std::map<std::string, Pointee> members_;
  bool hasGrown_ = false;
};

/// Whether the program only takes members of what the register points to, which rules out null.
bool isOnlyFollowed(const Function& function, RegisterId pointer) {
  const auto isPointer = [&](const Operand& operand) {
    return operand.isRegister() && operand.id == pointer;
  };
  return std::ranges::all_of(function.blocks, [&](const Block& block) {
    return !isPointer(block.selector.value_or(Operand())) &&
           std::ranges::all_of(block.instructions, [&](const Instruction& use) {
             return (use.op == Op::Advance && use.record) || std::ranges::none_of(use.operands, isPointer);
           });
  });
}

/// Ends the block at a load with a choice: the result is `object` where the member is not null.
void branchOnNull(Function& function, BlockId id, std::size_t index, ObjectId object) {
  const BlockId rest = function.addBlock();
  function.blocks[rest] = function.blocks[id];
  std::vector<Instruction>& later = function.blocks[rest].instructions;
  later.erase(later.begin(), later.begin() + static_cast<std::ptrdiff_t>(index) + 1);
  Block head{std::move(function.blocks[id].instructions), {}, {}, {{1, 1}}};
  head.instructions.resize(index + 1);
  const RegisterId member = function.addRegister({Scalar::pointer()});
  const std::optional<RegisterId> result = std::exchange(head.instructions.back().result, member);
  const RegisterId isSet = function.addRegister({Scalar::truth()});
  head.instructions.push_back({Op::NotEqual, isSet, {Operand::ofRegister(member), Operand::null()}, 1});
  head.selector = Operand::ofRegister(isSet);
  for (const Operand& value : {Operand::ofObject(object), Operand::null()}) {
    head.successors.push_back(function.addBlock());
    function.blocks.back() = {{{Op::Copy, result, {value}}}, {rest}, {}, {}};
  }
  function.blocks[id] = std::move(head);
}

} // namespace

void resolveConstantMembers(Module& module, const std::vector<FunctionId>& entries) {
  const MemberFlow flow(module, entries);
  for (FunctionId id = 0; id < module.functions.size(); ++id) {
    Function& function = module.functions[id];
    std::set<ObjectId> listed;
    for (BlockId block = 0; block < function.blocks.size(); ++block)
      for (std::size_t index = 0; index < function.blocks[block].instructions.size(); ++index) {
        Instruction& load = function.blocks[block].instructions[index];
        const std::optional<ObjectId> target = flow.loadedBy(id, load);
        if (!target) continue;
        const Object& object = module.objects[*target];
        if (listed.insert(*target).second)
          function.assumptions.push_back(
              {{function.place.file, load.line},
               "constant-member",
               fmt::format("a member that points to a `{}` is null or points to `{}`, as the input stores "
                           "nothing else in one",
                           module.types[object.type].tag, object.name),
               {},
               {}});
        if (isOnlyFollowed(function, load.result.value_or(0)))
          load = {.op = Op::Copy,
                  .result = load.result,
                  .operands = {Operand::ofObject(*target)},
                  .line = load.line};
        else
          branchOnNull(function, block, index, *target);
      }
  }
}

} // namespace tickbound::models
