#include "cli/analysis.h"

#include "analyzer/models/constant_members.h"
#include "analyzer/models/rtos.h"
#include "bounds/checks/budgets.h"
#include "bounds/results/describe.h"
#include "bounds/results/explanation.h"
#include "bounds/results/further_obstacles.h"
#include "bounds/results/turns.h"
#include "bounds/results/unseen_calls.h"
#include "cli/bounding.h"
#include "cli/sanitized.h"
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
  const Statements statements = frontend::statementsOf(input.configurations);
  const models::StartedTasks tasks =
      selection.entries.empty() ? models::StartedTasks()
                                : models::tasksStartedFrom(input.module, selection.entries, statements.tasks);
  std::vector<code::FunctionId> starts = selection.entries;
  starts.insert(starts.end(), tasks.functions.begin(), tasks.functions.end());
  if (!starts.empty()) models::resolveConstantMembers(input.module, starts);
  driver::dumpModule(input, selection.wanted, traceFor(options));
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

/// The steps that all metrics share, in the order of its members.
class Analysis {
public:
  using Bounds = std::pair<bounds::FunctionBounds, std::optional<bounds::OpenBound>>;

  Analysis(Subject& input, const driver::Cache* cache, Console& console)
      : input_(input), cache_(cache), console_(console),
        budgets_(input.budgets, input.metric.toString(), input.program, input.errors),
        values_(input.statements.unknowns, input.metric) {
    console.progress(fmt::format("slicing {} procedures", input.program.procedures.size()));
    instrument(input.program, input.metric);
    driver::replaceBodies(input.program, input.statements.costs, input.metric, input.errors);
    for (const Remark& error : input.errors) console.error(error);
    if (input.entries.empty()) return;
    entry_ = driver::commonEntry(input.program, input.entries, input.tasks);
    unseen_.emplace(input.program, *entry_);
  }

  [[nodiscard]] bounds::StatedValues& values() { return values_; }

  /// Takes the subject's program. Unless it `composes` open bounds, `boundsOf` gives none.
  void run(const std::vector<ProcedureId>& procedures, bool composes, const Options& options) {
    composes_ = composes;
    bounds::Twins twins = composes || !input_.routines
                              ? bounds::addTwins(input_.program, input_.metric, composes)
                              : bounds::Twins();
    program_ = std::make_unique<const driver::WholeProgram>(std::move(input_.program), entry_);
    open_ =
        std::make_unique<bounds::OpenBounds>(program(), program_->hubs(), input_.metric, std::move(twins));
    const driver::Schedule schedule =
        driver::scheduleOf(program_->slices(), open_->withParts(procedures), entry_);
    driver::dumpProgram(program_->sliced(), input_.wanted, options.solving, traceFor(options));
    console_.endPhase("preparation");
    found_ = boundInWorkers(*program_, schedule, cache_, options, console_);
    for (const auto& [id, bounds] : found_.bounds) open_->add(id, bounds);
    boundTwins(*program_, *open_, cache_, options, console_);
    shares_ = std::make_unique<bounds::Shares>(*open_, options.command == Command::Explain);
  }

  [[nodiscard]] const Program& program() const { return program_->original(); }
  [[nodiscard]] Symbol firstUnknown() const { return static_cast<Symbol>(program().variables.size()); }
  [[nodiscard]] const bounds::OpenBounds& openBounds() const { return *open_; }
  [[nodiscard]] results::TurnCosts turnCosts() { return {program(), found_.bounds, *open_, values_}; }

  [[nodiscard]] Bounds boundsOf(ProcedureId id) {
    Bounds result;
    if (const auto known = found_.bounds.find(id); known != found_.bounds.end())
      result = {known->second, composes_ ? open_->of(id) : std::nullopt};
    result.first.assumptions = program_->assumptionsOf(id);
    return result;
  }

  /// Puts the stated values into `found`.
  [[nodiscard]] results::Function described(ProcedureId id, Bounds& found, bool hasShares) {
    auto& [closed, open] = found;
    if (!entry_) closed.inContext.reset();
    values_.close(open, firstUnknown(), program().procedures[id].name, closed);
    return results::describe(program(), id, closed, open,
                             hasShares ? shares_->of(id, open) : bounds::Breakdown());
  }

  [[nodiscard]] results::Report reportWith(const std::function<results::Function(ProcedureId)>& functionOf,
                                           const Options& options) {
    results::Report result;
    result.metric = input_.metric.toString();
    if (entry_) result.entry = fmt::to_string(fmt::join(options.entries, ", "));
    const std::set<FunctionIdentity> hidden = program_->behindBrokenCycles();
    result.functions.reserve(input_.wanted.size());
    for (const ProcedureId id : input_.wanted) {
      results::Function function = functionOf(id);
      if (unseen_ && hidden.contains(identityOf(function))) unseen_->add(id);
      if (unseen_) unseen_->weaken(id, function);
      for (const Remark& warning : input_.warnings)
        if (warning.place == function.place && !function.worstCase().formula)
          function.obstacles.push_back(warning);
      function.budgets = budgets_.check(function, results::parametersOf(program(), id));
      results::addBlameToBudgets(function);
      result.functions.push_back(std::move(function));
    }
    results::addCallees(result, program(), [this](ProcedureId id) { return found_.obstaclesOfCallee(id); });
    results::sortFunctions(result);
    result.errors = std::move(input_.errors);
    return result;
  }

  void warnOfUnused(const Options& options) const {
    if (options.functions.empty() && options.shard.count == 1) warnOfIdleEntries(budgets_, values_, console_);
    if (options.checksAllMetrics || options.command == Command::Explain) return;
    for (const auto& [other, count] : budgets_.unchecked())
      console_.warning(fmt::format(
          "not checked here: {} of the metric `{}`; run again with --metric {}, or without --metric",
          reports::counted(count, "budget"), other, other));
  }

private:
  Subject& input_;
  const driver::Cache* cache_;
  Console& console_;
  checks::BudgetChecker budgets_;
  bounds::StatedValues values_;
  std::optional<ProcedureId> entry_;
  std::optional<results::UnseenCalls> unseen_;
  bool composes_ = true;
  std::unique_ptr<const driver::WholeProgram> program_;
  std::unique_ptr<bounds::OpenBounds> open_;
  Bounded found_;
  std::unique_ptr<bounds::Shares> shares_;
};

/// Values of unknowns and budgets per turn need the bounds of loops, whatever the format shows.
bool needsLoops(const Subject& input) {
  return !input.statements.unknowns.empty() ||
         std::ranges::any_of(input.budgets, [](const CostBudget& one) { return !one.perTurn.empty(); });
}

results::Report reportOfCosts(Subject& input, Analysis& analysis, Options options) {
  options.boundsLoops |= needsLoops(input);
  analysis.run(input.wanted, true, options);
  results::TurnCosts turns = analysis.turnCosts();
  return analysis.reportWith(
      [&](ProcedureId id) {
        Analysis::Bounds found = analysis.boundsOf(id);
        results::Function function = analysis.described(id, found, true);
        turns.addTo(function, id);
        return function;
      },
      options);
}

results::Report reportOfStack(Subject& input, const stack::SourceFacts& source, Analysis& analysis,
                              Options options, Console& console) {
  const StackRun stack(input.program, source, input.routines ? &*input.routines : nullptr, input.statements,
                       analysis.values(), options, console);
  // With fixed frames, the call graph gives every open bound.
  const bool growsFrames = std::ranges::any_of(input.program.procedures, &Procedure::growsFrame);
  if (growsFrames)
    options.boundsLoops |= needsLoops(input);
  else
    options.boundsLoops &= options.format != Format::Text || options.text.showsLoops;
  analysis.run(stack.toAnalyse(input.wanted, options), growsFrames, options);
  const auto functionOf = [&](ProcedureId id) {
    Analysis::Bounds found = analysis.boundsOf(id);
    stack.bounds().settle(id, analysis.firstUnknown(), found.first, found.second, [&](ProcedureId member) {
      return analysis.openBounds().mostActivationsFrom(member);
    });
    results::Function function = analysis.described(id, found, stack.bounds().isAllInSource(id));
    function.stackChain = stack.bounds().chainOf(id, found.first.peak.upper);
    return function;
  };
  results::Report report = analysis.reportWith(functionOf, options);
  stack.addTable(report, analysis.program(), functionOf, console);
  return report;
}

results::Report reportOf(driver::LinkedProgram linked, const driver::Cache* cache, const Options& options,
                         Console& console) {
  Subject input = subjectOf(std::move(linked), options, console);
  auto analysis = std::make_unique<Analysis>(input, cache, console);
  results::Report report = input.source ? reportOfStack(input, *input.source, *analysis, options, console)
                                        : reportOfCosts(input, *analysis, options);
  analysis->warnOfUnused(options);
  // Freeing it piece by piece is wasted time, unless a run under another metric may need the room, or
  // leaks are sought.
  if (!isSanitized && input.budgets.empty()) std::ignore = analysis.release();
  return report;
}

} // namespace

Findings analyze(const Options& options, Console& console) {
  return reportOfSources(reportOf, options, console);
}

} // namespace tickbound::cli
