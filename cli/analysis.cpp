#include "cli/analysis.h"

#include "bounds/analyzer.h"
#include "cli/selection.h"
#include "cli/workers.h"
#include "reports/checks/budgets.h"
#include "reports/describe.h"
#include "reports/formats/json.h"
#include "reports/stack_chains.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

using Entries = std::map<ProcedureId, report::Function>;

/// The entry of a function whose worker did not finish it.
report::Function unfinished(const Program& program, ProcedureId id, const Outcome& outcome) {
  const Procedure& procedure = program.procedures[id];
  FunctionBounds bounds;
  for (const Loop& loop : procedure.loops)
    if (loop.isInSource) bounds.loops.push_back({loop.place, {}, {}});
  if (outcome.kind == Outcome::Kind::TimedOut)
    bounds.obstacles.push_back(
        {procedure.place, "timeout", "the analysis ran out of time", "raise --timeout", {}});
  else
    bounds.obstacles.push_back({procedure.place,
                                std::string(internalFaultKind),
                                fmt::format("the analysis of `{}` failed: {}", procedure.name, outcome.text),
                                "this is a fault in tickbound; please report it with this function",
                                {}});
  return report::describe(program, id, bounds);
}

/// `envelope` is the report without its functions, in which each worker sends its result.
Entries boundAll(Analyzer& analyzer, const std::vector<ProcedureId>& wanted, const Options& options,
                 report::Report envelope, Console& console) {
  const Program& program = analyzer.program();
  Entries done;
  const auto showProgress = [&] {
    console.progress(fmt::format("bounding: {} of {} functions done", done.size(), wanted.size()));
  };
  Workers workers;
  workers.count = options.jobs;
  // The analysis watches the time itself and keeps what it has found; this is for a call that never looks up.
  // It leaves room for the callees and the loops, which each have the full time.
  if (options.timeout) workers.deadline = (*options.timeout * 100) + 10;
  const Schedule schedule = analyzer.scheduleFor(wanted);
  // A result is the report, if wanted, and the digest, if shared. JSON holds no such byte.
  constexpr char separator = '\1';
  workers.perform = [&](ProcedureId id) {
    std::string result;
    if (std::ranges::binary_search(wanted, id)) {
      envelope.functions = {report::describe(program, id, analyzer.bound(id))};
      result = report::toJson(envelope);
    }
    return schedule.shared.contains(id) ? result + separator + analyzer.digestOf(id) : result;
  };
  workers.finish = [&](ProcedureId id, const Outcome& outcome) {
    const bool isDone = outcome.kind == Outcome::Kind::Done;
    const std::size_t end = outcome.text.find(separator);
    if (isDone && schedule.shared.contains(id)) analyzer.adopt(id, outcome.text.substr(end + 1));
    if (!std::ranges::binary_search(wanted, id)) return;
    done[id] = isDone ? std::move(report::fromJson(outcome.text.substr(0, end)).functions.at(0))
                      : unfinished(program, id, outcome);
    showProgress();
  };
  showProgress();
  workers.run(schedule.batches, schedule.prerequisites);
  return done;
}

} // namespace

report::Report analyze(const Options& options, Console& console) {
  console.progress("reading the sources");
  FrontendResult input = readProgram(options.sources);
  const Metric metric = options.metric ? *options.metric : Metric::defaultFor(input.program);
  const std::vector<ProcedureId> wanted = wantedProcedures(input.program, options, input.errors);

  AnalysisOptions settings;
  settings.boundsLoops = options.boundsLoops;
  if (options.timeout) settings.timeout = std::chrono::duration<double>(*options.timeout);
  if (options.entry) settings.entry = entryProcedure(input.program, *options.entry, input.errors);
  report::BudgetChecker budgets(input.budgets, metric.toString(), input.errors);
  for (const Remark& error : input.errors) console.error(error);

  report::Report result;
  result.metric = metric.toString();
  if (settings.entry) result.entry = options.entry;
  instrument(input.program, metric);
  std::optional<report::StackChains> chains;
  if (metric.kind == Metric::Kind::Stack) chains.emplace(input.program);
  Analyzer analyzer(std::move(input.program), settings);
  for (auto& [id, function] : boundAll(analyzer, wanted, options, result, console)) {
    if (chains) function.stackChain = chains->from(id);
    function.budgets = budgets.check(function, report::parametersOf(analyzer.program(), id));
    result.functions.push_back(std::move(function));
  }
  std::ranges::stable_sort(result.functions, {}, &report::Function::place);
  if (options.functions.empty())
    for (const CostBudget& budget : budgets.unmatched())
      console.warning(fmt::format("the budget at {} for `{}` matches no function",
                                  report::toString(budget.place), budget.function));
  result.errors = std::move(input.errors);
  return result;
}

} // namespace tickbound::cli
