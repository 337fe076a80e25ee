#include "analyzer/pointsto/statics.h"
#include "analyzer/models/library_state.h"

#include <algorithm>

namespace tickbound::pointsto {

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
      // The linker puts such a table where the hardware or the start-up code looks.
      if (object.isExposed)
        for (const FunctionId id : functionsIn(object)) module_.functions[id].isHandler = true;
      object.isExposed |= object.isExternal && !isWatched(object);
      object.isWritten = false;
      if (object.contents) object.storedAddresses.emplace();
    }
    for (const Object& object : module_.objects)
      if (object.contents)
        for (const auto& [offset, datum] : *object.contents)
          if (datum.value.kind != Operand::Kind::Function) store(0, datum.value);
    for (FunctionId id = 0; id < module_.functions.size(); ++id) stale_.insert(stale_.end(), id);
    // In rounds, so that a function is not followed anew for each of its callers.
    while (!stale_.empty())
      for (const FunctionId id : std::exchange(stale_, {}))
        forEachInstruction(module_.functions[id],
                           [&](const Instruction& instruction) { follow(id, instruction); });
    for (FunctionId id = 0; id < module_.functions.size(); ++id)
      forEachInstruction(module_.functions[id],
                         [&](const Instruction& instruction) { noteUse(id, instruction); });
    markUnseenCalls();
    std::ranges::for_each(module_.objects, [&](Object& object) { conclude(object); });
  }

private:
  using Address = std::pair<Operand::Kind, std::uint32_t>;
  /// In order.
  using Addresses = std::vector<Address>;

  /// Other files may write the metric's variable by its name, but are taken not to hand in its address.
  [[nodiscard]] bool isWatched(const Object& object) const {
    return std::ranges::count(module_.watched, &object - module_.objects.data()) > 0;
  }

  static std::vector<FunctionId> functionsIn(const Object& object) {
    std::vector<FunctionId> functions;
    if (object.contents)
      for (const auto& [offset, datum] : *object.contents)
        if (datum.value.kind == Operand::Kind::Function) functions.push_back(datum.value.id);
    return functions;
  }

  /// A register's are not copied: one that takes a format may hold every string of the program.
  class Held {
  public:
    explicit Held(Address sole) : sole_(sole) {}
    explicit Held(std::span<const Address> list) : list_(list) {}
    [[nodiscard]] const Address* begin() const { return sole_ ? &*sole_ : list_.data(); }
    [[nodiscard]] const Address* end() const { return begin() + (sole_ ? 1 : list_.size()); }

  private:
    std::optional<Address> sole_;
    std::span<const Address> list_;
  };

  [[nodiscard]] Held addressesIn(FunctionId function, const Operand& operand) const {
    if (operand.kind == Operand::Kind::Function ||
        (operand.kind == Operand::Kind::Object && module_.objects[operand.id].isStatic))
      return Held(Address(operand.kind, operand.id));
    return Held(operand.isRegister() && !held_[function].empty() ? held_[function][operand.id]
                                                                 : std::span<const Address>());
  }

  void forEachObject(FunctionId function, const Operand& operand, const auto& visit) {
    for (const auto& [kind, id] : addressesIn(function, operand))
      if (kind == Operand::Kind::Object) visit(module_.objects[id], id);
  }

  void flow(FunctionId from, const Operand& value, FunctionId to, RegisterId target) {
    const Held added = addressesIn(from, value);
    if (added.begin() == added.end()) return;
    held_[to].resize(module_.functions[to].registers.size());
    Addresses& held = held_[to][target];
    if (added.end() - added.begin() == 1 ? std::ranges::binary_search(held, *added.begin())
                                         : std::ranges::includes(held, added))
      return;
    Addresses both;
    both.reserve(held.size() + static_cast<std::size_t>(added.end() - added.begin()));
    std::ranges::set_union(held, added, std::back_inserter(both));
    held = std::move(both);
    stale_.insert(to);
  }

  void expose(FunctionId function, const Operand& value) {
    for (const auto& [kind, id] : addressesIn(function, value)) {
      if (kind == Operand::Kind::Object)
        module_.objects[id].isExposed = true;
      else
        escaping_.insert(id);
    }
  }

  void store(FunctionId function, const Operand& value) {
    expose(function, value);
    forEachObject(function, value, [](Object& object, ObjectId) { object.isStored = true; });
  }

  void follow(FunctionId id, const Instruction& instruction) {
    const Op op = instruction.op;
    if (instruction.result && (op == Op::Copy || op == Op::Advance || op == Op::Confine ||
                               op == Op::Unconfine || op == Op::Search)) {
      flow(id, instruction.operands[0], id, *instruction.result);
      if (op == Op::Copy)
        forEachObject(id, instruction.operands[0],
                      [](Object& object, ObjectId) { object.isPointedTo = true; });
      if (instruction.result == module_.functions[id].result) expose(id, instruction.operands[0]);
    }
    if (op == Op::Load && instruction.result && instruction.access.type.isPointer())
      forEachObject(id, instruction.operands[0], [&](const Object& table, ObjectId) {
        for (const FunctionId entry : functionsIn(table))
          flow(id, Operand::ofFunction(entry), id, *instruction.result);
      });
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
        if (callee.isDefined || !models::callsBackOnlyAtOnce(callee))
          expose(id, argument);
        else
          forEachObject(id, argument, [](Object& object, ObjectId) { object.isExposed = true; });
      }
    }
  }

  /// A member that is declared a number holds no address, unless it is one of a union.
  static bool storesNumberInField(const Instruction& instruction) {
    return instruction.op == Op::Store && instruction.access.isOwnField &&
           !instruction.access.type.isPointer();
  }

  void noteUse(FunctionId id, const Instruction& instruction) {
    const Op op = instruction.op;
    if (op == Op::Expose) expose(id, instruction.operands[0]);
    if (op == Op::Store) store(id, instruction.operands[1]);
    if (op == Op::CopyBytes)
      forEachObject(id, instruction.operands[1], [&](const Object& source, ObjectId) {
        for (const FunctionId entry : functionsIn(source)) escaping_.insert(entry);
      });
    if (op != Op::Store && op != Op::Overwrite && op != Op::CopyBytes) return;
    const Operand& value = instruction.operands[op == Op::Overwrite ? 2 : 1];
    const bool isAddress = op == Op::Store && value.kind == Operand::Kind::Function;
    const bool isHarmless =
        value.kind == Operand::Kind::Null || (op == Op::Overwrite && value.smallConstant() == 0);
    forEachObject(id, instruction.operands[0], [&](Object& object, ObjectId objectId) {
      object.isWritten = true;
      written_[id].insert(objectId);
      if (isAddress && object.storedAddresses)
        object.storedAddresses->push_back(value);
      else if (!isHarmless && !storesNumberInField(instruction))
        object.storedAddresses.reset();
    });
  }

  /// The functions that may run once one of `pending` does, except through pointers that have escaped.
  [[nodiscard]] std::set<FunctionId> reachedFrom(std::vector<FunctionId> pending) const {
    std::set<FunctionId> reached;
    while (!pending.empty()) {
      const FunctionId named = pending.back();
      pending.pop_back();
      for (const FunctionId id : module_.functions[named].candidates) {
        // The start-up code calls `main`, but that is the run itself and no further one.
        if (module_.functions[id].name == "main" || !reached.insert(id).second) continue;
        forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
          if (instruction.op != Op::Call) return;
          for (const Operand& operand : instruction.operands)
            for (const auto& [kind, callee] : addressesIn(id, operand))
              if (kind == Operand::Kind::Function) pending.push_back(callee);
        });
      }
    }
    return reached;
  }

  [[nodiscard]] bool callsUnknownCode(FunctionId id) const {
    bool isFound = !module_.functions[id].isDefined;
    forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
      isFound = isFound || instruction.op == Op::UnknownCode ||
                (instruction.op == Op::Call && directCallee(module_, instruction) == nullptr);
    });
    return isFound;
  }

  /// Unknown code may keep any function whose address escapes, and run it during any later call.
  void markUnseenCalls() {
    for (const Object& object : module_.objects)
      if (object.isExposed || object.isExternal)
        for (const FunctionId id : functionsIn(object)) escaping_.insert(id);
    std::vector<FunctionId> constructors;
    std::vector<FunctionId> unprompted;
    for (FunctionId id = 0; id < module_.functions.size(); ++id) {
      const Function& function = module_.functions[id];
      if (function.isHandler || models::isLibraryHook(function)) escaping_.insert(id);
      if (function.runsUncalled && !function.isDestructor) constructors.push_back(id);
      if (function.runsUncalled || function.isHandler || models::isLibraryHook(function))
        unprompted.push_back(id);
    }
    const auto withEscaping = [&](std::vector<FunctionId> roots) {
      std::set<FunctionId> reached = reachedFrom(roots);
      if (std::ranges::none_of(reached, [&](FunctionId id) { return callsUnknownCode(id); })) return reached;
      roots.insert(roots.end(), escaping_.begin(), escaping_.end());
      return reachedFrom(std::move(roots));
    };
    for (const FunctionId id : reachedFrom({escaping_.begin(), escaping_.end()})) {
      module_.functions[id].callers = Callers::UnknownCode;
      for (const ObjectId object : written_[id]) module_.objects[object].isWrittenByCallback = true;
    }
    for (const FunctionId id : withEscaping(unprompted)) module_.functions[id].callers = Callers::Environment;
    for (const FunctionId id : withEscaping(constructors))
      for (const ObjectId object : written_[id]) module_.objects[object].isWrittenBeforeMain = true;
    for (Object& object : module_.objects)
      object.isWrittenBeforeMain |= !constructors.empty() && object.isStatic && !object.isConstant &&
                                    (object.isExposed || object.isExternal);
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
  /// By function and register. Empty for a function that holds none.
  std::vector<std::vector<Addresses>> held_;
  std::vector<std::set<ObjectId>> written_;
  /// Those whose addresses go where they are not followed.
  std::set<FunctionId> escaping_;
  /// Those whose registers have come to hold more since they were followed.
  std::set<FunctionId> stale_;
};

} // namespace

void watchVariable(Module& module, const std::string& name, std::vector<Remark>& errors) {
  // Of a member such as `stats.hits`, the whole is watched.
  const std::string whole = name.substr(0, name.find_first_of(".["));
  for (ObjectId id = 0; id < module.objects.size(); ++id) {
    const Object& object = module.objects[id];
    if (!object.isStatic || object.name != whole) continue;
    module.watched.push_back(id);
    if (const Type& type = module.types[object.type]; whole == name && !type.scalar.isNumber())
      errors.push_back({{},
                        "metric",
                        "--metric variable: needs an integer, and `" + name + "` is a `" + type.name + "`",
                        {},
                        {}});
  }
}

void surveyStatics(Module& module) { StaticSurvey(module).run(); }

} // namespace tickbound::pointsto
