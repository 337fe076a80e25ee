#include "cli/analysis.h"

#include "analyzer/models/rtos.h"
#include "bounds/checks/budgets.h"
#include "bounds/results/describe.h"
#include "bounds/results/explanation.h"
#include "bounds/results/turns.h"
#include "bounds/results/unseen_calls.h"
#include "cli/bounding.h"
#include "cli/cached_run.h"
#include "cli/selection.h"
#include "cli/sources.h"
#include "cli/stack_run.h"
#include "cli/tracing.h"
#include "driver/common_entry.h"
#include "driver/dumps.h"
#include "driver/replaced_bodies.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::cli {
namespace {

struct Subject : lowering::Lowered {
  Metric metric;
  std::vector<CostBudget> budgets;
  Statements statements;
  std::vector<ProcedureId> wanted = {}, entries = {};
  /// With entries: those that runs from there may start.
  std::vector<ProcedureId> tasks = {};
  /// For the metric `stack`.
  std::optional<stack::SourceFacts> source = {};
  std::optional<stack::RoutineIndex> routines = {};
};

/// The three-address code is dropped once it is lowered.
Subject subjectOf(driver::LinkedProgram input, const Options& options, Console& console) {
  const Selection selection = select(input.module, options, input.errors);
  driver::dumpModule(input, selection.wanted, traceFor(options));
  const Statements statements = frontend::statementsOf(input.configurations);
  const models::StartedTasks tasks =
      selection.entries.empty() ? models::StartedTasks()
                                : models::tasksStartedFrom(input.module, selection.entries, statements.tasks);
  std::optional<stack::SourceFacts> source;
  std::optional<stack::RoutineIndex> routines;
  if (input.metric.kind == Metric::Kind::Stack) source.emplace(input.module);
  if (source && options.sources.elfFile)
    routines.emplace(binary::readExecutable(*options.sources.elfFile), *source);
  // Machine code may call any function.
  std::vector<code::FunctionId> roots =
      routines ? lowering::reportedFunctions(input.module) : selection.roots();
  roots.insert(roots.end(), tasks.functions.begin(), tasks.functions.end());
  Subject subject{lowerSources(input, roots, console), input.metric, std::move(input.budgets), statements};
  subject.wanted = selection.wantedIn(subject);
  subject.entries = selection.entriesIn(subject);
  for (const code::FunctionId task : tasks.functions) subject.tasks.push_back(subject.roots.at(task));
  // The figures in context count each way in which a task may be entered.
  for (Procedure& procedure : subject.program.procedures)
    if (procedure.callers == Callers::UnknownCode && tasks.exposedAsTasks.contains(identityOf(procedure)))
      procedure.callers = Callers::Visible;
  subject.source = std::move(source);
  subject.routines = std::move(routines);
  return subject;
}

/// Values of unknowns and budgets per turn need the bounds of loops, whatever the format shows. Fixed frames
/// do not.
Options withLoopsFor(const Subject& input, bool hasFixedFrames, Options options) {
  if (hasFixedFrames)
    options.boundsLoops &= options.format != Format::Text || options.text.showsLoops;
  else
    options.boundsLoops |=
        !input.statements.unknowns.empty() ||
        std::ranges::any_of(input.budgets, [](const CostBudget& one) { return !one.perTurn.empty(); });
  return options;
}

void warnOfIdleEntries(const checks::BudgetChecker& budgets, const bounds::StatedValues& values,
                       Console& console) {
  for (const CostBudget& budget : budgets.unmatched())
    console.warning(fmt::format("the budget at {} for `{}` matches no function{}",
                                results::toString(budget.place), budget.function,
                                budget.perTurn.empty() ? "" : " with a cost per turn"));
  for (const UnknownValue& value : values.unused())
    console.warning({value.place,
                     "configuration",
                     "the value of `" + value.name + "` is not used: no bound has that unknown",
                     {},
                     {}});
}

results::Report reportOf(driver::LinkedProgram linked, const driver::Cache* cache, const Options& options,
                         Console& console) {
  Subject input = subjectOf(std::move(linked), options, console);
  checks::BudgetChecker budgets(input.budgets, input.metric.toString(), input.program, input.errors);
  console.progress(fmt::format("slicing {} procedures", input.program.procedures.size()));
  instrument(input.program, input.metric);
  driver::replaceBodies(input.program, input.statements.costs, input.metric, input.errors);
  for (const Remark& error : input.errors) console.error(error);

  std::optional<ProcedureId> entry;
  if (!input.entries.empty()) entry = driver::commonEntry(input.program, input.entries, input.tasks);
  std::optional<results::UnseenCalls> unseen;
  if (entry) unseen.emplace(input.program, *entry);
  bounds::StatedValues values(input.statements.unknowns, input.metric);
  std::optional<StackRun> stack;
  if (input.source)
    stack.emplace(input.program, *input.source, input.routines ? &*input.routines : nullptr, input.statements,
                  values, options, console);
  // Then the call graph gives every open bound.
  const bool hasFixedFrames = stack && std::ranges::none_of(input.program.procedures, &Procedure::growsFrame);
  bounds::Twins twins = hasFixedFrames ? bounds::Twins() : bounds::addTwins(input.program, input.metric);
  const driver::WholeProgram program(std::move(input.program), entry);
  bounds::OpenBounds open(program.original(), program.hubs(), input.metric, std::move(twins));
  const Options settings = withLoopsFor(input, hasFixedFrames, options);
  const driver::Schedule schedule = driver::scheduleOf(
      program.slices(), open.withParts(stack ? stack->toAnalyse(input.wanted, settings) : input.wanted),
      entry);
  driver::dumpProgram(program.sliced(), input.wanted, options.solving, traceFor(options));
  console.endPhase("preparation");

  results::Report result;
  result.metric = input.metric.toString();
  if (entry) result.entry = fmt::to_string(fmt::join(options.entries, ", "));
  const std::set<FunctionIdentity> hidden = program.behindBrokenCycles();
  std::map<ProcedureId, bounds::FunctionBounds> found =
      boundInWorkers(program, schedule, cache, settings, console);
  for (const auto& [id, bounds] : found) open.add(id, bounds);
  boundTwins(program, open, cache, settings, console);
  bounds::Shares shares(open, options.command == Command::Explain);
  results::TurnCosts turns(program.original(), found, open, values);
  const auto firstUnknown = static_cast<Symbol>(program.original().variables.size());
  const auto boundsOf = [&](ProcedureId id) {
    const bool isAnalysed = found.contains(id);
    bounds::FunctionBounds bounds = isAnalysed ? found.at(id) : bounds::FunctionBounds();
    if (!isAnalysed) bounds.assumptions = program.assumptionsOf(id);
    std::optional<bounds::OpenBound> openBound = isAnalysed && !hasFixedFrames ? open.of(id) : std::nullopt;
    if (stack) stack->bounds().settle(id, firstUnknown, bounds, openBound);
    if (!entry) bounds.inContext.reset();
    values.close(openBound, firstUnknown, program.original().procedures[id].name, bounds);
    const bool hasShares = !stack || stack->bounds().isAllInSource(id);
    results::Function function =
        results::describe(program.original(), id, bounds, openBound,
                          hasShares ? shares.of(id, openBound) : bounds::Breakdown());
    if (stack)
      function.stackChain = stack->bounds().chainOf(id, bounds.peak.upper);
    else
      turns.addTo(function, id);
    return function;
  };
  for (const ProcedureId id : input.wanted) {
    results::Function function = boundsOf(id);
    if (unseen && hidden.contains(identityOf(function))) unseen->add(id);
    if (unseen) unseen->weaken(id, function);
    for (const Remark& warning : input.warnings)
      if (warning.place == function.place && !function.worstCase().formula)
        function.obstacles.push_back(warning);
    function.budgets = budgets.check(function, results::parametersOf(program.original(), id));
    results::addBlameToBudgets(function);
    result.functions.push_back(std::move(function));
  }
  results::sortFunctions(result);
  if (stack) stack->addTable(result, program.original(), boundsOf, console);
  if (options.functions.empty() && options.shard.count == 1) warnOfIdleEntries(budgets, values, console);
  for (const auto& [other, count] : budgets.unchecked())
    console.warning(fmt::format("not checked here: {} of the metric `{}`; run again with --metric {}",
                                reports::counted(count, "budget"), other, other));
  result.errors = std::move(input.errors);
  return result;
}

} // namespace

results::Report analyze(const Options& options, Console& console) {
  return reportOfSources(reportOf, options, console);
}

} // namespace tickbound::cli
