#include "analyzer/frontend/link/link.h"

#include <algorithm>

namespace tickbound {

using namespace code;

namespace {

/// Follows the addresses of static objects and of functions through the registers of the whole program.
/// An address that goes anywhere else, such as into memory, counts as exposed.
class StaticSurvey {
public:
  explicit StaticSurvey(Module& module)
      : module_(module), held_(module.functions.size()), written_(module.functions.size()) {}

  void run() {
    for (Object& object : module_.objects) {
      object.isExposed |= object.isExternal && !isWatched(object);
      object.isWritten = false;
      if (object.contents) object.storedAddresses.emplace();
    }
    for (const Object& object : module_.objects)
      if (object.contents)
        for (const auto& [offset, datum] : *object.contents) store(0, datum.value);
    while (std::exchange(hasGrown_, false))
      for (FunctionId id = 0; id < module_.functions.size(); ++id)
        forEachInstruction(module_.functions[id],
                           [&](const Instruction& instruction) { follow(id, instruction); });
    for (FunctionId id = 0; id < module_.functions.size(); ++id)
      forEachInstruction(module_.functions[id],
                         [&](const Instruction& instruction) { noteUse(id, instruction); });
    exposeWhatCallbacksWrite();
    std::ranges::for_each(module_.objects, [&](Object& object) { conclude(object); });
  }

private:
  using Address = std::pair<Operand::Kind, std::uint32_t>;
  using Addresses = std::set<Address>;

  /// Other files may write the metric's variable by its name, but are taken not to hand in its address.
  [[nodiscard]] bool isWatched(const Object& object) const {
    return std::ranges::count(module_.watched, &object - module_.objects.data()) > 0;
  }

  [[nodiscard]] Addresses addressesIn(FunctionId function, const Operand& operand) const {
    if (operand.kind == Operand::Kind::Function ||
        (operand.kind == Operand::Kind::Object && module_.objects[operand.id].isStatic))
      return {{operand.kind, operand.id}};
    const auto known = operand.isRegister() ? held_[function].find(operand.id) : held_[function].end();
    return known != held_[function].end() ? known->second : Addresses();
  }

  void forEachObject(FunctionId function, const Operand& operand, const auto& visit) {
    for (const auto& [kind, id] : addressesIn(function, operand))
      if (kind == Operand::Kind::Object) visit(module_.objects[id], id);
  }

  void flow(FunctionId from, const Operand& value, FunctionId to, RegisterId target) {
    for (const Address& address : addressesIn(from, value))
      hasGrown_ |= held_[to][target].insert(address).second;
  }

  void expose(FunctionId function, const Operand& value) {
    forEachObject(function, value, [](Object& object, ObjectId) { object.isExposed = true; });
  }

  void store(FunctionId function, const Operand& value) {
    forEachObject(function, value,
                  [](Object& object, ObjectId) { object.isExposed = object.isStored = true; });
  }

  void follow(FunctionId id, const Instruction& instruction) {
    const Op op = instruction.op;
    if (instruction.result &&
        (op == Op::Copy || op == Op::Advance || op == Op::Confine || op == Op::Search)) {
      flow(id, instruction.operands[0], id, *instruction.result);
      if (op == Op::Copy)
        forEachObject(id, instruction.operands[0],
                      [](Object& object, ObjectId) { object.isPointedTo = true; });
      if (instruction.result == module_.functions[id].result) expose(id, instruction.operands[0]);
    }
    if (op != Op::Call) return;
    // A function may return its argument, which is then exposed; so results need no following.
    for (std::size_t index = 1; index < instruction.operands.size(); ++index) {
      const Operand& argument = instruction.operands[index];
      if (instruction.operands[0].kind != Operand::Kind::Function) {
        expose(id, argument);
        continue;
      }
      forEachObject(id, argument, [](Object& object, ObjectId) { object.isPointedTo = true; });
      for (const FunctionId target : module_.functions[instruction.operands[0].id].candidates) {
        const Function& callee = module_.functions[target];
        if (callee.isDefined && index <= callee.parameters.size() &&
            callee.registers[callee.parameters[index - 1].value].type.isPointer()) {
          flow(id, argument, target, callee.parameters[index - 1].value);
          continue;
        }
        expose(id, argument);
        for (const auto& [kind, function] : addressesIn(id, argument))
          if (kind == Operand::Kind::Function) callbacks_.insert(function);
      }
    }
  }

  void noteUse(FunctionId id, const Instruction& instruction) {
    const Op op = instruction.op;
    if (op == Op::Expose) expose(id, instruction.operands[0]);
    if (op == Op::Store) store(id, instruction.operands[1]);
    if (op != Op::Store && op != Op::Overwrite && op != Op::CopyBytes) return;
    const Operand& value = instruction.operands[op == Op::Overwrite ? 2 : 1];
    const bool isAddress = op == Op::Store && value.kind == Operand::Kind::Function;
    const bool isHarmless =
        value.kind == Operand::Kind::Null || (op == Op::Overwrite && value.smallConstant() == 0) ||
        (op == Op::Store && !instruction.access.type.isPointer() && !instruction.access.aliasesAll);
    forEachObject(id, instruction.operands[0], [&](Object& object, ObjectId objectId) {
      object.isWritten = true;
      written_[id].insert(objectId);
      if (isAddress && object.storedAddresses)
        object.storedAddresses->push_back(value);
      else if (!isHarmless)
        object.storedAddresses.reset();
    });
  }

  /// Unknown code may keep a callback, and run it during any later call.
  void exposeWhatCallbacksWrite() {
    std::vector<FunctionId> pending(callbacks_.begin(), callbacks_.end());
    while (!pending.empty()) {
      const std::vector<FunctionId> candidates = module_.functions[pending.back()].candidates;
      pending.pop_back();
      for (const FunctionId id : candidates) {
        for (const ObjectId object : written_[id]) module_.objects[object].isExposed = true;
        forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
          if (instruction.op != Op::Call) return;
          for (const auto& [kind, callee] : addressesIn(id, instruction.operands[0]))
            if (kind == Operand::Kind::Function && callbacks_.insert(callee).second)
              pending.push_back(callee);
        });
      }
    }
  }

  void conclude(Object& object) const {
    if (!object.isStatic) return;
    object.isPointedTo |= object.isExposed;
    object.isExposed |= object.isExternal;
    object.isWritten = !object.isConstant && (object.isWritten || object.isExposed);
    if (object.isExposed && !object.isConstant) object.storedAddresses.reset();
    // A lone variable that nothing writes stays an input, so that bounds show how they depend on it.
    const bool isTable = module_.types[object.type].shape == Type::Shape::Array && object.contents &&
                         !object.contents->empty();
    object.isConstant |= isTable && !object.isWritten;
  }

  Module& module_;
  std::vector<std::map<RegisterId, Addresses>> held_;
  std::vector<std::set<ObjectId>> written_;
  std::set<FunctionId> callbacks_;
  bool hasGrown_ = true;
};

} // namespace

void surveyStatics(Module& module) { StaticSurvey(module).run(); }

} // namespace tickbound
