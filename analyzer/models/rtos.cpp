#include "analyzer/models/rtos.h"

#include "analyzer/support/text.h"

#include <algorithm>
#include <array>

namespace tickbound::models {

using namespace code;

namespace {

struct Creator {
  std::string_view names;
  /// Of the arguments.
  std::size_t entry, size;
  /// Whether the size is in units of `StackType_t`.
  bool countsWords;
};
constexpr std::array creators{
    Creator{"xTaskCreate xTaskCreateStatic xTaskCreateAffinitySet xTaskCreateStaticAffinitySet", 0, 2, true},
    Creator{"k_thread_create", 3, 2, false}};

/// The constants and functions that an operand may be, if only copies lead to it.
std::optional<std::vector<Operand>> valuesOf(const Function& function, const Operand& operand) {
  std::vector<Operand> values;
  std::set<RegisterId> seen;
  bool isKnown = true;
  for (std::vector open{operand}; !open.empty();) {
    const Operand next = open.back();
    open.pop_back();
    if (!next.isRegister()) {
      if (next.kind != Operand::Kind::Null) values.push_back(next);
      continue;
    }
    if (std::ranges::count(function.parameters, next.id, &Parameter::value) > 0) return std::nullopt;
    if (!seen.insert(next.id).second) continue;
    forEachInstruction(function, [&](const Instruction& definition) {
      if (definition.result != next.id || (definition.op == Op::Unknown && definition.amount == 1)) return;
      if (definition.op != Op::Copy) {
        isKnown = false;
        return;
      }
      open.push_back(definition.operands[0]);
    });
  }
  // A conversion on the way may have cut a number.
  for (const RegisterId id : seen)
    for (const Operand& value : values)
      if (const auto range = function.registers[id].type.range();
          range && (value.constant < range->low || value.constant > range->high))
        isKnown = false;
  return isKnown ? std::optional(values) : std::nullopt;
}

CreatedTask taskOf(const Module& module, FunctionId id, const Instruction& call, const Creator& creator) {
  const Function& function = module.functions[id];
  CreatedTask task{{function.place.file, call.line}, id, {}, {}};
  const auto argument = [&](std::size_t index, Operand::Kind kind) {
    const std::vector<Operand> values =
        valuesOf(function, call.operands[index + 1]).value_or(std::vector<Operand>());
    return std::ranges::count(values, kind, &Operand::kind) == std::ssize(values) ? values
                                                                                  : std::vector<Operand>();
  };
  for (const Operand& entry : argument(creator.entry, Operand::Kind::Function))
    std::ranges::copy(module.functions[entry.id].candidates, std::back_inserter(task.entries));
  const auto word = std::ranges::find(module.types, "StackType_t", &Type::name);
  const Bytes unit = !creator.countsWords         ? 1
                     : word != module.types.end() ? word->size
                                                  : module.units[function.unit].pointerBytes;
  for (const Operand& size : argument(creator.size, Operand::Kind::Constant))
    task.stackBytes = std::min(task.stackBytes.value_or(size.constant * unit), size.constant * unit);
  return task;
}

/// Zephyr's `K_THREAD_DEFINE` defines a record of this type, which the kernel finds by its section.
std::optional<CreatedTask> taskDefinedBy(const Module& module, const Object& object) {
  const Type& type = module.types[object.type];
  if (type.tag != "struct _static_thread_data" || !object.isStatic || !object.contents) return std::nullopt;
  const auto member = [&](std::string_view name) {
    const auto field = std::ranges::find(type.fields, name, &Field::name);
    const auto datum =
        field != type.fields.end() ? object.contents->find(field->offset) : object.contents->end();
    return datum != object.contents->end() ? datum->second.value : Operand();
  };
  CreatedTask task{{module.units[object.unit].file}, {}, {}, {}};
  if (const Operand entry = member("init_entry"); entry.kind == Operand::Kind::Function) {
    task.entries = module.functions[entry.id].candidates;
    task.place = module.functions[entry.id].place;
  }
  if (const Operand size = member("init_stack_size"); size.kind == Operand::Kind::Constant)
    task.stackBytes = size.constant;
  return task;
}

} // namespace

std::set<FunctionId> functionsWithAddress(const Module& module) {
  std::set<FunctionId> functions;
  const auto note = [&](const Operand& operand) {
    if (operand.kind == Operand::Kind::Function)
      functions.insert(module.functions[operand.id].candidates.begin(),
                       module.functions[operand.id].candidates.end());
  };
  for (const Function& function : module.functions)
    forEachInstruction(function, [&](const Instruction& instruction) {
      std::for_each(instruction.operands.begin() + (instruction.op == Op::Call ? 1 : 0),
                    instruction.operands.end(), note);
    });
  for (const Object& object : module.objects)
    if (object.contents)
      for (const auto& [offset, datum] : *object.contents) note(datum.value);
  return functions;
}

std::vector<CreatedTask> createdTasks(const Module& module) {
  std::vector<CreatedTask> tasks;
  for (FunctionId id = 0; id < module.functions.size(); ++id)
    forEachInstruction(module.functions[id], [&](const Instruction& call) {
      const Function* callee = directCallee(module, call);
      for (const Creator& creator : creators)
        if (callee != nullptr && isAmongWords(callee->name, creator.names) &&
            call.operands.size() > 1 + std::max(creator.entry, creator.size))
          tasks.push_back(taskOf(module, id, call, creator));
    });
  for (const Object& object : module.objects)
    if (std::optional<CreatedTask> task = taskDefinedBy(module, object)) tasks.push_back(std::move(*task));
  return tasks;
}

StartedTasks tasksStartedFrom(const Module& module, std::vector<FunctionId> entries,
                              const std::vector<StatedTask>& stated) {
  std::set<FunctionId> tasks;
  Successors mentioned(module.functions.size());
  for (FunctionId id = 0; id < module.functions.size(); ++id) {
    const Function& function = module.functions[id];
    const auto names = [&](const StatedTask& task) { return matchesGlob(task.function, function.name); };
    if (std::ranges::any_of(stated, names)) tasks.insert(id);
    mentioned[id].assign(function.candidates.begin(), function.candidates.end());
    forEachInstruction(function, [&](const Instruction& instruction) {
      for (const Operand& operand : instruction.operands)
        if (operand.kind == Operand::Kind::Function) mentioned[id].push_back(operand.id);
    });
  }
  const std::set<FunctionId> addressed = functionsWithAddress(module);
  entries.insert(entries.end(), tasks.begin(), tasks.end());
  entries.insert(entries.end(), addressed.begin(), addressed.end());
  const std::vector<bool> isReached = reachedFrom(mentioned, entries);
  for (const CreatedTask& task : createdTasks(module))
    if (!task.creator || isReached[*task.creator]) tasks.insert(task.entries.begin(), task.entries.end());
  std::erase_if(tasks, [&](FunctionId id) {
    return !module.functions[id].isDefined || module.functions[id].isInSystemHeader;
  });

  StartedTasks started{{tasks.begin(), tasks.end()}, {}};
  const std::vector<bool> isOfTask = reachedFrom(mentioned, started.functions);
  std::vector<FunctionId> others;
  for (FunctionId id = 0; id < module.functions.size(); ++id)
    if (const Function& function = module.functions[id];
        function.isDefined && !tasks.contains(id) &&
        (addressed.contains(id) || (function.callers != Callers::Visible && !isOfTask[id])))
      others.push_back(id);
  const std::vector<bool> isOfOther = reachedFrom(mentioned, others);
  for (FunctionId id = 0; id < module.functions.size(); ++id)
    if (isOfTask[id]) started.exposedAsTasks.insert(identityOf(module.functions[id]));
  for (FunctionId id = 0; id < module.functions.size(); ++id)
    if (isOfOther[id]) started.exposedAsTasks.erase(identityOf(module.functions[id]));
  return started;
}

const std::vector<frontend::Configuration::Allocator>& kernelAllocators() {
  static const std::vector<frontend::Configuration::Allocator> allocators{
      {{}, "pvPortMalloc", "malloc", {}}, {{}, "pvPortCalloc", "calloc", {}},
      {{}, "vPortFree", "free", {}},      {{}, "k_malloc", "malloc", {}},
      {{}, "k_calloc", "calloc", {}},     {{}, "k_realloc", "realloc", {}},
      {{}, "k_free", "free", {}}};
  return allocators;
}

} // namespace tickbound::models
