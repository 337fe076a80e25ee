#include "analyzer/models/allocator_hints.h"

#include "analyzer/models/rtos.h"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

namespace tickbound::models {

using namespace code;

namespace {

bool mentions(std::string name, std::initializer_list<std::string_view> words) {
  for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return std::ranges::any_of(words,
                             [&](std::string_view word) { return name.find(word) != std::string::npos; });
}

/// The entry of `allocators` that the declaration suggests, if any.
std::optional<std::string> entryFor(const Module& module, const Function& function) {
  std::vector<const Parameter*> numbers;
  std::vector<const Parameter*> arguments;
  for (const Parameter& parameter : function.parameters) {
    const Type& type = module.types[parameter.type];
    if (type.scalar.isNumber()) numbers.push_back(&parameter);
    if (type.shape == Type::Shape::Pointer && module.types[type.element].name == "void")
      arguments = {&parameter};
  }
  const auto size = std::ranges::find_if(
      numbers, [](const Parameter* one) { return mentions(one->name, {"size", "bytes", "len"}); });
  const bool givesPointer = function.result && function.registers[*function.result].type.isPointer();
  const char* like = "malloc";
  if (!givesPointer) {
    if (arguments.empty() || !mentions(function.name, {"free"})) return std::nullopt;
    like = "free";
  } else if (numbers.empty() || !mentions(function.name, {"alloc"})) {
    return std::nullopt;
  } else if (mentions(function.name, {"calloc"}) && numbers.size() == 2) {
    like = "calloc";
    arguments = numbers;
  } else {
    if (mentions(function.name, {"realloc"}) && !arguments.empty())
      like = "realloc";
    else
      arguments.clear();
    arguments.push_back(size != numbers.end() ? *size : numbers.front());
  }
  std::vector<std::string> names;
  bool areFirst = true;
  for (const Parameter* argument : arguments) {
    areFirst &= argument == &function.parameters[names.size()];
    names.push_back(argument->name.empty() ? "NAME" : argument->name);
  }
  return fmt::format("{{function: {}, like: {}{}}}", function.name, like,
                     areFirst ? "" : fmt::format(", arguments: [{}]", fmt::join(names, ", ")));
}

} // namespace

void suggestAllocators(const Module& module, const frontend::Configurations& configurations,
                       std::vector<Remark>& warnings) {
  Successors callees(module.functions.size());
  Successors callers(module.functions.size());
  std::vector<FunctionId> counted;
  std::vector<FunctionId> replaced;
  for (FunctionId id = 0; id < module.functions.size(); ++id) {
    const Function& function = module.functions[id];
    const auto names = [&](const auto& entry) { return matchesGlob(entry.function, function.name); };
    const frontend::Configuration& configuration = *configurations[function.unit];
    if (std::ranges::any_of(kernelAllocators(), names) ||
        std::ranges::any_of(configuration.allocators, names) ||
        std::ranges::any_of(configuration.costs,
                            [&](const StatedCost& cost) { return cost.metric == "heap" && names(cost); }))
      replaced.push_back(id);
    forEachInstruction(function, [&](const Instruction& instruction) {
      const Function* callee = directCallee(module, instruction);
      // A call through a pointer is an unknown of the bound already.
      if (instruction.op == Op::Allocate || instruction.op == Op::Release ||
          (instruction.op == Op::Call && callee == nullptr))
        counted.push_back(id);
      for (const FunctionId target : callee != nullptr ? callee->candidates : std::vector<FunctionId>()) {
        callees[id].push_back(target);
        callers[target].push_back(id);
      }
    });
  }
  const std::vector<bool> isCounted = reachedFrom(callers, counted);
  const std::vector<bool> isReplaced = reachedFrom(callees, replaced);
  std::map<std::string, Remark> hints;
  bool anyTakes = false;
  for (FunctionId id = 0; id < module.functions.size(); ++id) {
    const Function& function = module.functions[id];
    if (callers[id].empty() || isCounted[id] || isReplaced[id] || function.isOfSystem) continue;
    const std::optional<std::string> entry = entryFor(module, function);
    if (!entry) continue;
    anyTakes |= entry->find("like: free") == std::string::npos;
    hints.emplace(function.name,
                  Remark{function.place,
                         "allocator",
                         "`" + function.name + "` looks like an allocator's function, and counts as 0 bytes",
                         "if it is one, add `" + *entry + "` under `allocators` in a .tickbound file",
                         {}});
  }
  if (anyTakes)
    for (const auto& [name, hint] : hints) warnings.push_back(hint);
}

} // namespace tickbound::models
