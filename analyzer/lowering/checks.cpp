#include "analyzer/lowering/checks.h"
#include "analyzer/pointsto/statics.h"

#include <algorithm>
#include <charconv>

namespace tickbound::lowering {

using namespace code;

namespace {

constexpr std::string_view markPrefix = "check ";

bool isAmong(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

bool takesClaim(const Function& callee) {
  return isAmong(callee.name, {"assert", "__VERIFIER_assert", "__tickbound_assert"});
}

/// To call one of these is the failure, whatever its body does.
bool isFailure(const Function& callee) {
  return isAmong(callee.name, {"__VERIFIER_error", "reach_error", "__assert_fail", "__assert_func",
                               "__assert", "__assert_rtn"});
}

/// Names the variable or the place in memory that an operand was read from.
std::string sourceOf(const Function& function, const Operand& operand) {
  std::string source = "the value";
  forEachInstruction(function, [&](const Instruction& instruction) {
    if (!operand.isRegister() || instruction.result != operand.id) return;
    if (instruction.op == Op::Load) source = instruction.text;
    if (instruction.op != Op::Copy || !instruction.operands[0].isRegister()) return;
    if (const std::string& name = function.registers[instruction.operands[0].id].name; !name.empty())
      source = name;
    else if (instruction.operands[0].id < operand.id)
      source = sourceOf(function, instruction.operands[0]);
  });
  return source;
}

class Marker {
public:
  explicit Marker(Module& module) : module_(module) {}

  std::vector<Check> run() {
    // The bodies of assertion functions hold checks of their own only if some call still leads to them.
    std::set<FunctionId> deferred;
    const std::size_t count = module_.functions.size();
    for (FunctionId id = 0; id < count; ++id)
      if (isWrapper(id) || isFailure(module_.functions[id])) deferred.insert(id);
    for (const Object& object : module_.objects)
      if (object.contents)
        for (const auto& [offset, datum] : *object.contents) noteUse(datum.value);
    for (FunctionId id = 0; id < count; ++id)
      if (!deferred.contains(id)) markIn(id);
    const auto isUsed = [this](FunctionId id) { return used_.contains(id); };
    for (auto next = deferred.begin(); (next = std::ranges::find_if(deferred, isUsed)) != deferred.end();)
      markIn(deferred.extract(next).value());
    return std::move(checks_);
  }

private:
  /// An assertion function whose body fails by itself, as SV-COMP's files define `__VERIFIER_assert`.
  [[nodiscard]] bool isWrapper(FunctionId id) const {
    bool fails = false;
    bool delegates = false;
    forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
      if (instruction.op != Op::Call) return;
      const Function* callee = directCallee(module_, instruction);
      if (callee != nullptr && isFailure(*callee))
        fails = true;
      else if (callee == nullptr || hasBody(module_, *callee) || takesClaim(*callee))
        delegates = true;
    });
    return takesClaim(module_.functions[id]) && fails && !delegates;
  }

  void noteUse(const Operand& operand) {
    if (operand.kind != Operand::Kind::Function) return;
    const std::vector<FunctionId>& candidates = module_.functions[operand.id].candidates;
    used_.insert(candidates.begin(), candidates.end());
  }

  static Instruction failure(const Instruction& call, const Operand& claim, CheckId check) {
    return {.op = Op::Assert, .operands = {claim}, .text = markOf(check), .line = call.line};
  }

  /// Each call gets its own copy of the wrapper, so that each has its own verdict.
  Operand copyOfWrapper(FunctionId wrapper, CheckId check) {
    Function copy = module_.functions[wrapper];
    copy.isInSystemHeader = true;
    copy.candidates = {static_cast<FunctionId>(module_.functions.size())};
    forEachInstruction(copy, [&](Instruction& instruction) {
      if (const Function* callee = directCallee(module_, instruction);
          callee != nullptr && isFailure(*callee))
        instruction = failure(instruction, Operand::ofConstant(0), check);
    });
    return Operand::ofFunction(module_.functions.emplace_back(std::move(copy)).candidates.front());
  }

  /// The copies of a header's function share their checks.
  CheckId add(Check::Kind kind, FunctionId id, unsigned line, std::string expression = {}) {
    const Function& function = module_.functions[id];
    const auto [entry, isNew] =
        ids_.try_emplace({function.place, function.name, line, countOnLine_[{id, line}]++}, checks_.size());
    if (isNew) checks_.push_back({kind, {function.place.file, line}, id, std::move(expression)});
    return entry->second;
  }

  void mark(FunctionId id, Instruction& call) {
    const Function& callee = *directCallee(module_, call);
    const Operand argument = call.operands.size() > 1 ? call.operands[1] : Operand();
    if (isFailure(callee) || (takesClaim(callee) && !hasBody(module_, callee))) {
      call = failure(call, isFailure(callee) ? Operand::ofConstant(0) : argument,
                     add(Check::Kind::Assertion, id, call.line));
    } else if (callee.candidates.size() == 1 && isWrapper(callee.candidates.front())) {
      call.operands[0] = copyOfWrapper(callee.candidates.front(), add(Check::Kind::Assertion, id, call.line));
    } else if (callee.name == "__VERIFIER_print_hull" && !hasBody(module_, callee)) {
      const CheckId check = add(Check::Kind::Hull, id, call.line, sourceOf(module_.functions[id], argument));
      call = {.op = Op::Tick, .operands = {argument}, .text = markOf(check), .line = call.line};
    } else if (callee.name == "__tickbound_cost") {
      call = {.op = Op::Unknown,
              .result = call.result,
              .text = std::string(runningCostOrigin),
              .line = call.line};
    }
  }

  void markIn(FunctionId id) {
    // Marking adds functions, which moves this one, but not the storage of its blocks.
    std::vector<Instruction*> instructions;
    forEachInstruction(module_.functions[id], [&](Instruction& one) { instructions.push_back(&one); });
    const bool isOwn = !module_.functions[id].isInSystemHeader;
    for (Instruction* instruction : instructions) {
      if (isOwn && directCallee(module_, *instruction) != nullptr) mark(id, *instruction);
      for (const Operand& operand : instruction->operands) noteUse(operand);
    }
  }

  static_assert(std::is_nothrow_move_constructible_v<Function>);

  Module& module_;
  std::vector<Check> checks_;
  std::set<FunctionId> used_;
  std::map<std::pair<FunctionId, unsigned>, unsigned> countOnLine_;
  std::map<std::tuple<SourcePlace, std::string, unsigned, unsigned>, CheckId> ids_;
};

/// A range on anything but a parameter becomes an unknown condition, which no exact run gets past.
void assumeRange(Function& function, const frontend::Configuration::InputRange& range) {
  const auto parameter = std::ranges::find(function.parameters, range.input, &Parameter::name);
  const Operand value =
      parameter != function.parameters.end() ? Operand::ofRegister(parameter->value) : Operand();
  std::vector<Instruction> prologue;
  const auto assumeOrdered = [&](const Operand& low, const Operand& high) {
    const RegisterId holds = function.addRegister({Scalar::truth()});
    prologue.push_back({Op::LessOrEqual, holds, {low, high}});
    prologue.push_back(
        {.op = Op::Assume, .operands = {Operand::ofRegister(holds)}, .line = function.place.line});
  };
  if (range.least) assumeOrdered(Operand::ofConstant(*range.least), value);
  if (range.most) assumeOrdered(value, Operand::ofConstant(*range.most));
  std::vector<Instruction>& entry = function.blocks[Function::entry].instructions;
  entry.insert(entry.begin(), prologue.begin(), prologue.end());
}

/// Bounds may take a variable without an initialiser to keep its last value. An assertion must hold for any.
void forgetUninitialised(Function& function) {
  forEachInstruction(function, [&](Instruction& instruction) {
    if (instruction.op == Op::Unknown && instruction.result &&
        function.registers[*instruction.result].type.isNumber())
      instruction.amount = 0;
  });
}

void forgetInitialValue(Module& module, ObjectId id) {
  module.objects.push_back(module.objects[id]); // keeps the addresses in its initialiser exposed
  module.objects[id].contents.reset();
}

} // namespace

std::string markOf(CheckId check) { return std::string(markPrefix) + std::to_string(check); }

std::optional<CheckId> checkMarkedBy(std::string_view metric) {
  if (!metric.starts_with(markPrefix)) return std::nullopt;
  CheckId check = 0;
  std::from_chars(metric.data() + markPrefix.size(), metric.data() + metric.size(), check);
  return check;
}

CheckedCode markChecks(Module& module, const frontend::Configurations& configurations,
                       models::LibraryBytes bytes, models::Allocators allocators) {
  CheckedCode checked{Marker(module).run(), module};
  std::vector<Remark> reportedElsewhere;
  models::expandKnownCalls(checked.module, configurations, bytes, allocators, reportedElsewhere);
  pointsto::surveyStatics(checked.module);
  std::ranges::for_each(module.functions, forgetUninitialised);
  for (auto id = static_cast<ObjectId>(module.objects.size()); id-- > 0;) {
    if (!checked.module.objects[id].isWrittenBeforeMain) continue;
    forgetInitialValue(module, id);
    forgetInitialValue(checked.module, id);
  }
  for (Function& function : checked.module.functions)
    for (const frontend::Configuration::InputRange& range : configurations[function.unit]->inputs)
      if (function.isDefined && frontend::matchesGlob(range.function, function.name))
        assumeRange(function, range);
  return checked;
}

} // namespace tickbound::lowering
