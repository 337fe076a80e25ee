#include "stack/stack_table.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/headline.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::stack {
namespace {

using binary::Architecture;

std::optional<Rational> sumOf(const std::optional<Rational>& a, const std::optional<Rational>& b) {
  return a && b ? std::optional(*a + *b) : std::nullopt;
}

} // namespace

StackTable::StackTable(const StackBounds& bounds, const SourceFacts& source, const RoutineIndex& routines,
                       const Statements& statements, std::vector<Remark>& warnings)
    : graph_(bounds.graph()), routines_(routines), statements_(statements) {
  findTasks(source, warnings);
  findHandlers(warnings);
  const binary::Executable& program = routines.executable();
  const std::optional<RoutineId> start = program.vectors.empty() ? program.entry : program.vectors.front();
  if (!start || (program.vectors.empty() && handlers_.empty() && !statements.stacks.main)) return;
  start_ = entryFor(*start);
  start_->size = statements.stacks.main;
  if (!start_->size && program.mainStackBytes) start_->size = *program.mainStackBytes;
}

StackTable::Entry StackTable::entryFor(RoutineId routine) const {
  const NodeId node = graph_.entries.at(routine);
  Entry entry{node, graph_.frames.nodes[node].function(), graph_.frames.nodes[node].place};
  if (const RoutineIndex::Functions& functions = routines_.functionsOf(routine); functions.size() == 1)
    if (const auto reported = graph_.reported.find(*functions.begin()); reported != graph_.reported.end())
      entry = {reported->second, reported->first.second, reported->first.first};
  return entry;
}

void StackTable::findTasks(const SourceFacts& source, std::vector<Remark>& warnings) {
  for (const SourceFacts::Task& task : source.tasks) {
    if (task.creator && routines_.routinesOf(*task.creator).empty() &&
        routines_.hostsOf(*task.creator).empty())
      continue;
    if (task.entries.empty() && statements_.tasks.empty())
      warnings.push_back({task.place,
                          "task",
                          "the function of this task is not known, so its stack is not checked",
                          "name it under `tasks` in a .tickbound file",
                          {}});
    for (const FunctionIdentity& function : task.entries) {
      const auto reported = graph_.reported.find(function);
      if (reported != graph_.reported.end() && !routines_.routinesOf(function).empty())
        tasks_.push_back({reported->second, function.second, task.place, task.stackBytes});
      else
        for (const RoutineId routine : routines_.named(function.second))
          tasks_.push_back({entryFor(routine).root, function.second, task.place, task.stackBytes});
    }
  }
  for (const StatedTask& task : statements_.tasks) {
    const std::vector<RoutineId> named = routines_.named(task.function);
    if (named.empty())
      warnings.push_back({task.place,
                          "configuration",
                          "the task `" + task.function + "` is not in the linked program",
                          {},
                          {}});
    for (const RoutineId routine : named) {
      const Entry entry = entryFor(routine);
      if (std::ranges::count(tasks_, entry.root, &Entry::root) == 0)
        tasks_.push_back({entry.root, entry.name, task.place});
      for (Entry& known : tasks_)
        if (known.root == entry.root && task.stackBytes) known.size = task.stackBytes;
    }
  }
  for (const Entry& task : tasks_)
    if (!task.size)
      warnings.push_back({task.place,
                          "task",
                          "the size of the stack of `" + task.name + "` is not known, so it is not checked",
                          "give it as `stack` under `tasks` in a .tickbound file",
                          {}});
}

void StackTable::findHandlers(std::vector<Remark>& warnings) {
  const auto add = [this](RoutineId routine) -> Entry& {
    Entry entry = entryFor(routine);
    entry.vectors = 0;
    const auto known = std::ranges::find(handlers_, entry.root, &Entry::root);
    return known != handlers_.end() ? *known : handlers_.emplace_back(std::move(entry));
  };
  const std::vector<RoutineId>& vectors = routines_.executable().vectors;
  for (const RoutineId routine : vectors) {
    if (routine == vectors.front()) continue;
    // The handler that all unused vectors share stops the program.
    Entry& handler = add(routine);
    handler.vectors = routines_[routine].mayReturn ? handler.vectors + 1 : 1;
  }
  for (const StatedInterrupt& interrupt : statements_.interrupts) {
    const std::vector<RoutineId> named = routines_.named(interrupt.function);
    if (named.empty())
      warnings.push_back({interrupt.place,
                          "configuration",
                          "the handler `" + interrupt.function + "` is not in the linked program",
                          {},
                          {}});
    for (const RoutineId routine : named) {
      if (!vectors.empty() && routine == vectors.front()) continue;
      Entry& handler = add(routine);
      handler.vectors = std::max(handler.vectors, 1U);
      if (!handler.priority) handler.priority = interrupt.priority;
    }
  }
}

Rational StackTable::exceptionFrame() const {
  // A Cortex-M pushes 8 words, or 26 with the floating-point registers, and may skip one to align them.
  constexpr int basic = 36;
  constexpr int extended = 108;
  const binary::Executable& program = routines_.executable();
  return statements_.stacks.exceptionFrame.value_or(program.architecture != Architecture::Thumb ? 0
                                                    : program.usesFloatingPoint                 ? extended
                                                                                                : basic);
}

Rational StackTable::context() const {
  // FreeRTOS's ports. Thumb: r4 to r11, lr, the stack limit, s16 to s31, and 8 bytes that aligning the
  // stack's top loses. RISC-V: at most 32 words, 33 floating-point registers, and 16 bytes for the same
  // reason.
  const binary::Executable& program = routines_.executable();
  const bool hasFloats = program.usesFloatingPoint;
  const unsigned thumb = 48 + (hasFloats ? 64 : 0);
  const unsigned riscV = (32 * program.wordBytes) + 16 + (hasFloats ? 33 * 8 : 0);
  return statements_.stacks.context.value_or(program.architecture == Architecture::Thumb   ? thumb
                                             : program.architecture == Architecture::RiscV ? riscV
                                                                                           : 0);
}

std::vector<NodeId> StackTable::roots() const {
  std::vector<NodeId> all;
  for (const std::vector<Entry>* entries : {&tasks_, &handlers_})
    std::ranges::transform(*entries, std::back_inserter(all), &Entry::root);
  if (start_) all.push_back(start_->root);
  return all;
}

std::vector<results::StackUse>
StackTable::rows(const std::function<results::Function(NodeId)>& boundsOf) const {
  const auto rowOf = [&](const Entry& entry, const char* kind, const std::optional<Rational>& added) {
    const results::Function function = boundsOf(entry.root);
    const std::optional<results::Headline>& closed = function.worstCase().headline;
    const auto own = closed && !closed->when ? results::valueAt({closed->value, {}, {}, {}}, Side::Upper, {})
                                             : std::nullopt;
    return results::StackUse{
        entry.name, entry.place,       kind,       results::worstCaseText(function.worstCase()),
        added,      sumOf(own, added), entry.size, function.assumptions};
  };
  std::vector<results::StackUse> table;
  for (const Entry& task : tasks_)
    table.emplace_back(rowOf(task, "task", exceptionFrame() + context()))
        .assumptions.push_back(
            {task.place,
             "saved-context",
             fmt::format("an exception pushes {} bytes on a task's stack, the kernel {} more, and "
                         "handlers run on the main stack",
                         exceptionFrame().toString(), context().toString()),
             "set `exception-frame` and `context` under `stacks`",
             {}});

  std::optional<Rational> nested = 0;
  std::map<Rational, Rational> byPriority;
  std::set<Remark> assumptions;
  for (const Entry& handler : handlers_) {
    const results::StackUse& row = table.emplace_back(rowOf(handler, "interrupt", exceptionFrame()));
    assumptions.insert(row.assumptions.begin(), row.assumptions.end());
    if (row.need && handler.priority)
      byPriority[*handler.priority] = std::max(byPriority[*handler.priority], *row.need);
    else
      nested = sumOf(nested, row.need ? std::optional(*row.need * handler.vectors) : std::nullopt);
  }
  if (!start_) return table;
  for (const auto& [priority, need] : byPriority) nested = sumOf(nested, need);
  results::StackUse& main = table.emplace_back(rowOf(*start_, "main", nested));
  assumptions.insert(main.assumptions.begin(), main.assumptions.end());
  assumptions.insert(
      {start_->place,
       "nested-interrupts",
       "handlers of one stated priority do not interrupt each other, and one that never returns is "
       "entered once",
       "give priorities under `interrupts`; a handler without one may nest on all others",
       {}});
  main.assumptions.assign(assumptions.begin(), assumptions.end());
  return table;
}

} // namespace tickbound::stack
