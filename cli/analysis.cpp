#include "cli/analysis.h"

#include "bounds/checks/budgets.h"
#include "bounds/results/describe.h"
#include "bounds/results/explanation.h"
#include "bounds/results/stack_chains.h"
#include "bounds/results/unseen_calls.h"
#include "cli/bounding.h"
#include "cli/cached_run.h"
#include "cli/selection.h"
#include "cli/sources.h"
#include "cli/tracing.h"
#include "driver/dumps.h"

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

struct Subject : lowering::Lowered {
  Metric metric;
  std::vector<CostBudget> budgets;
  std::vector<ProcedureId> wanted = {};
  std::optional<ProcedureId> entry = {};
};

/// The three-address code is dropped once it is lowered.
Subject subjectOf(driver::LinkedProgram input, const Options& options, Console& console) {
  const Selection selection = select(input.module, options, input.errors);
  driver::dumpModule(input, selection.wanted, traceFor(options));
  Subject subject{lowerSources(input, selection.roots(), console), input.metric, std::move(input.budgets)};
  subject.wanted = selection.wantedIn(subject);
  subject.entry = selection.entryIn(subject);
  return subject;
}

results::Report reportOf(driver::LinkedProgram linked, const driver::Cache* cache, const Options& options,
                         Console& console) {
  Subject input = subjectOf(std::move(linked), options, console);
  checks::BudgetChecker budgets(input.budgets, input.metric.toString(), input.program, input.errors);
  for (const Remark& error : input.errors) console.error(error);

  console.progress(fmt::format("slicing {} procedures", input.program.procedures.size()));
  instrument(input.program, input.metric);
  std::optional<results::StackChains> chains;
  if (input.metric.kind == Metric::Kind::Stack) chains.emplace(input.program);
  std::optional<results::UnseenCalls> unseen;
  if (input.entry) unseen.emplace(input.program, *input.entry);
  bounds::Twins twins = bounds::addTwins(input.program, input.metric);
  const driver::WholeProgram program(std::move(input.program), input.entry);
  bounds::OpenBounds open(program.original(), program.hubs(), input.metric, std::move(twins));
  const driver::Schedule schedule =
      driver::scheduleOf(program.slices(), open.withParts(input.wanted), input.entry);
  driver::dumpProgram(program.sliced(), input.wanted, options.solving, traceFor(options));
  console.endPhase("preparation");

  results::Report result;
  result.metric = input.metric.toString();
  if (input.entry) result.entry = options.entry;
  const std::set<FunctionIdentity> hidden = program.behindBrokenCycles();
  std::map<ProcedureId, bounds::FunctionBounds> found =
      boundInWorkers(program, schedule, cache, options, console);
  for (const auto& [id, bounds] : found) open.add(id, bounds);
  boundTwins(program, open, cache, options, console);
  bounds::Shares shares(open, options.command == Command::Explain);
  for (const ProcedureId id : input.wanted) {
    const std::optional<bounds::OpenBound> openBound = open.of(id);
    results::Function function = results::describe(program.original(), id, std::exchange(found.at(id), {}),
                                                   openBound, shares.of(id, openBound));
    if (unseen && hidden.contains(identityOf(function))) unseen->add(id);
    if (unseen) unseen->weaken(id, function);
    for (const Remark& warning : input.warnings)
      if (warning.place == function.place && !function.worstCase().formula)
        function.obstacles.push_back(warning);
    if (chains) function.stackChain = chains->from(id);
    function.budgets = budgets.check(function, results::parametersOf(program.original(), id));
    results::addBlameToBudgets(function);
    result.functions.push_back(std::move(function));
  }
  results::sortFunctions(result);
  if (options.functions.empty() && options.shard.count == 1)
    for (const CostBudget& budget : budgets.unmatched())
      console.warning(fmt::format("the budget at {} for `{}` matches no function",
                                  results::toString(budget.place), budget.function));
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
