#include "cli/analysis.h"

#include "bounds/batches/encoding.h"
#include "cli/batch_run.h"
#include "cli/limits.h"
#include "cli/selection.h"
#include "cli/sources.h"
#include "reports/checks/budgets.h"
#include "reports/describe.h"
#include "reports/stack_chains.h"
#include "reports/unseen_calls.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

/// Runs a schedule in workers. Each step is a task.
class Bounding {
public:
  Bounding(const WholeProgram& program, Schedule schedule, const Options& options, Console& console)
      : program_(program), schedule_(std::move(schedule)), options_(options), console_(console) {
    if (options.cacheFolder) cache_.emplace(*options.cacheFolder);
    if (const auto fault = cache_ ? cache_->faultOfStoring() : std::nullopt)
      console.warning("the cache will keep nothing of this run: " + *fault);
    for (const Batch& batch : schedule_)
      for (const BatchStep& step : batch.steps) {
        tasks_.push_back({&batch, &step});
        if (step.kind == BatchStep::Kind::Bounds) ++wantedCount_;
      }
  }

  std::map<ProcedureId, report::Function> run() {
    std::vector<std::vector<Workers::Task>> groups(schedule_.size());
    std::map<ProcedureId, Workers::Task> digesting;
    for (Workers::Task task = 0; task < tasks_.size(); ++task) {
      const auto [batch, step] = tasks_[task];
      groups[static_cast<std::size_t>(batch - schedule_.data())].push_back(task);
      if (step->kind == BatchStep::Kind::Digest) digesting[step->procedure] = task;
    }
    std::vector<std::set<Workers::Task>> prerequisites(schedule_.size());
    for (std::size_t index = 0; index < schedule_.size(); ++index)
      for (const ProcedureId callee : schedule_[index].callees)
        prerequisites[index].insert(digesting.at(callee));

    Workers workers = workersFor(options_);
    workers.perform = [&](Workers::Task task) { return perform(tasks_[task]); };
    workers.catchUp = [this](Workers::Task task, const Outcome& outcome) {
      handOver(*tasks_[task].step, outcome);
    };
    workers.finish = [this](Workers::Task task, const Outcome& outcome) {
      finish(*tasks_[task].step, outcome);
    };
    if (cache_) workers.recall = [this](auto tasks) { return recall(tasks); };
    showProgress();
    workers.run(groups, prerequisites);
    console_.endPhase("analysis",
                      cache_ ? fmt::format("{} of {} functions from the cache", cachedCount_, wantedCount_)
                             : "");
    return std::move(done_);
  }

private:
  struct Task {
    const Batch* batch;
    const BatchStep* step;
  };

  /// The task is the first of its batch, unless an earlier worker failed.
  [[nodiscard]] Cutting cutFrom(const Task& task) const {
    Batch rest = *task.batch;
    rest.steps.erase(rest.steps.begin(), rest.steps.begin() + (task.step - task.batch->steps.data()));
    return program_.cut(rest, handover_, options_.boundsLoops);
  }

  std::optional<Cache::Results> recall(std::span<const Workers::Task> tasks) {
    const Cutting cutting = cutFrom(tasks_[tasks.front()]);
    std::optional<Cache::Results> findings = cache_->find(cutting.bytes);
    for (std::size_t index = 0; findings && index < tasks.size(); ++index) {
      findings->at(index) = cutting.restored(findings->at(index));
      if (tasks_[tasks[index]].step->kind == BatchStep::Kind::Bounds) ++cachedCount_;
    }
    return findings;
  }

  /// In a worker.
  std::string perform(const Task& task) {
    if (!batchRun_) batchRun_.emplace(cutFrom(task), cache_ ? &*cache_ : nullptr, options_.timeout);
    std::string finding = batchRun_->next();
    if (task.step == &task.batch->steps.back()) batchRun_.reset();
    return finding;
  }

  void handOver(const BatchStep& step, const Outcome& outcome) {
    if (step.kind != BatchStep::Kind::Digest) return;
    if (outcome.kind == Outcome::Kind::Done)
      handover_.digests.emplace(step.procedure, outcome.text);
    else
      handover_.failures.emplace(step.procedure,
                                 failureOf(program_.original().procedures[step.procedure], outcome));
  }

  void finish(const BatchStep& step, const Outcome& outcome) {
    handOver(step, outcome);
    if (step.kind == BatchStep::Kind::Digest) return;
    const ProcedureId id = step.procedure;
    const Procedure& procedure = program_.original().procedures[id];
    const bool isDone = outcome.kind == Outcome::Kind::Done;
    FunctionBounds bounds;
    if (const auto failure = handover_.failures.find(id); failure != handover_.failures.end() || !isDone) {
      bounds.obstacles = {failure != handover_.failures.end() ? failure->second
                                                              : failureOf(procedure, outcome)};
      for (const Loop& loop : procedure.loops)
        if (loop.isInSource && options_.boundsLoops) bounds.loops.push_back({loop.place, {}, {}});
    } else {
      bounds = std::get<FunctionBounds>(decodedFinding(outcome.text));
      bounds.assumptions = program_.assumptionsOf(id);
    }
    done_[id] = report::describe(program_.original(), id, bounds);
    showProgress();
  }

  void showProgress() {
    console_.progress(fmt::format("bounding: {} of {} functions done", done_.size(), wantedCount_));
  }

  const WholeProgram& program_;
  Schedule schedule_;
  const Options& options_;
  Console& console_;
  std::optional<Cache> cache_;
  std::vector<Task> tasks_;
  Handover handover_;
  /// In a worker.
  std::optional<BatchRun> batchRun_;
  std::map<ProcedureId, report::Function> done_;
  std::size_t wantedCount_ = 0;
  std::size_t cachedCount_ = 0;
};

/// The functions that no run from the entry reaches: those outside its batch.
std::vector<ProcedureId> unreachedIn(const Schedule& schedule) {
  std::vector<ProcedureId> unreached;
  for (const Batch& batch : schedule)
    for (const BatchStep& step : batch.steps)
      if (!batch.entry && step.kind == BatchStep::Kind::Bounds) unreached.push_back(step.procedure);
  return unreached;
}

} // namespace

report::Report analyze(const Options& options, Console& console) {
  FrontendResult input = readSources(options, console);
  console.endPhase("reading");
  const Metric metric = options.metric ? *options.metric : Metric::defaultFor(input.program);
  const std::vector<ProcedureId> wanted = wantedProcedures(input.program, options, input.errors);
  const auto entry =
      options.entry ? entryProcedure(input.program, *options.entry, input.errors) : std::nullopt;
  report::BudgetChecker budgets(input.budgets, metric.toString(), input.program, input.errors);
  for (const Remark& error : input.errors) console.error(error);

  instrument(input.program, metric);
  std::optional<report::StackChains> chains;
  if (metric.kind == Metric::Kind::Stack) chains.emplace(input.program);
  const WholeProgram program(std::move(input.program));
  const Schedule schedule =
      shardOf(scheduleOf(program.sliced(), wanted, entry), options.shard.index, options.shard.count);
  console.endPhase("preparation");

  auto functions = Bounding(program, schedule, options, console).run();
  for (const ProcedureId id : entry ? unreachedIn(schedule) : std::vector<ProcedureId>())
    for (report::Loop& loop : functions.at(id).loops) loop.inContext = 0;
  if (entry)
    for (const report::UnseenCalls unseen(program.original(), *entry); auto& [id, function] : functions)
      unseen.weaken(id, function);
  report::Report result;
  result.metric = metric.toString();
  if (entry) result.entry = options.entry;
  for (auto& [id, function] : functions) {
    if (chains) function.stackChain = chains->from(id);
    function.budgets = budgets.check(function, report::parametersOf(program.original(), id));
    result.functions.push_back(std::move(function));
  }
  report::sortFunctions(result);
  if (options.functions.empty() && options.shard.count == 1)
    for (const CostBudget& budget : budgets.unmatched())
      console.warning(fmt::format("the budget at {} for `{}` matches no function",
                                  report::toString(budget.place), budget.function));
  for (const auto& [other, count] : budgets.unchecked())
    console.warning(fmt::format("not checked here: {} of the metric `{}`; run again with --metric {}",
                                report::counted(count, "budget"), other, other));
  result.errors = std::move(input.errors);
  return result;
}

} // namespace tickbound::cli
