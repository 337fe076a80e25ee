#include "cli/analysis.h"

#include "bounds/checks/budgets.h"
#include "bounds/results/describe.h"
#include "bounds/results/stack_chains.h"
#include "bounds/results/unseen_calls.h"
#include "cli/selection.h"
#include "cli/sources.h"
#include "cli/tracing.h"
#include "cli/worker_limits.h"
#include "driver/batch_run.h"
#include "driver/batches/encoding.h"
#include "driver/dumps.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

/// Runs a schedule in workers. Each step is a task.
class Bounding {
public:
  Bounding(const driver::WholeProgram& program, driver::Schedule schedule, const Options& options,
           Console& console)
      : program_(program), schedule_(std::move(schedule)), options_(options), console_(console) {
    // What comes from the cache leaves no trace.
    if (options.cacheFolder && trace_.topics.empty()) cache_.emplace(*options.cacheFolder);
    if (const auto fault = cache_ ? cache_->faultOfStoring() : std::nullopt)
      console.warning("the cache will keep nothing of this run: " + *fault);
    for (const driver::Batch& batch : schedule_)
      for (const driver::BatchStep& step : batch.steps) {
        tasks_.push_back({&batch, &step});
        if (step.kind == driver::BatchStep::Kind::Bounds) ++wantedCount_;
      }
  }

  std::map<ProcedureId, results::Function> run() {
    std::vector<std::vector<driver::Workers::Task>> groups(schedule_.size());
    std::map<ProcedureId, driver::Workers::Task> summarizing;
    for (driver::Workers::Task task = 0; task < tasks_.size(); ++task) {
      const auto [batch, step] = tasks_[task];
      groups[static_cast<std::size_t>(batch - schedule_.data())].push_back(task);
      if (step->kind == driver::BatchStep::Kind::Summary) summarizing[step->procedure] = task;
    }
    std::vector<std::set<driver::Workers::Task>> prerequisites(schedule_.size());
    for (std::size_t index = 0; index < schedule_.size(); ++index)
      for (const ProcedureId callee : schedule_[index].callees)
        prerequisites[index].insert(summarizing.at(callee));

    driver::Workers workers = workersFor(options_);
    workers.perform = [&](driver::Workers::Task task) { return perform(tasks_[task]); };
    workers.catchUp = [this](driver::Workers::Task task, const driver::Outcome& outcome) {
      keep(*tasks_[task].step, outcome);
    };
    workers.finish = [this](driver::Workers::Task task, const driver::Outcome& outcome) {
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
    const driver::Batch* batch;
    const driver::BatchStep* step;
  };

  /// The task is the first of its batch, unless an earlier worker failed.
  [[nodiscard]] driver::EncodedBatch encodeFrom(const Task& task) const {
    driver::Batch rest = *task.batch;
    rest.steps.erase(rest.steps.begin(), rest.steps.begin() + (task.step - task.batch->steps.data()));
    return program_.encode(rest, store_, {options_.boundsLoops, options_.solving});
  }

  std::optional<driver::Cache::Results> recall(std::span<const driver::Workers::Task> tasks) {
    const driver::EncodedBatch encodedBatch = encodeFrom(tasks_[tasks.front()]);
    std::optional<driver::Cache::Results> findings = cache_->find(encodedBatch.bytes);
    for (std::size_t index = 0; findings && index < tasks.size(); ++index) {
      findings->at(index) = encodedBatch.restored(findings->at(index));
      if (tasks_[tasks[index]].step->kind == driver::BatchStep::Kind::Bounds) ++cachedCount_;
    }
    return findings;
  }

  /// In a worker.
  std::string perform(const Task& task) {
    if (!batchRun_)
      batchRun_.emplace(encodeFrom(task), cache_ ? &*cache_ : nullptr, options_.timeout, trace_);
    std::string finding = batchRun_->next();
    if (task.step == &task.batch->steps.back()) batchRun_.reset();
    return finding;
  }

  void keep(const driver::BatchStep& step, const driver::Outcome& outcome) {
    if (step.kind != driver::BatchStep::Kind::Summary) return;
    if (outcome.kind == driver::Outcome::Kind::Done)
      store_.calleeSummaries.emplace(step.procedure, outcome.text);
    else
      store_.failures.emplace(step.procedure,
                              failureOf(program_.original().procedures[step.procedure], outcome));
  }

  void finish(const driver::BatchStep& step, const driver::Outcome& outcome) {
    keep(step, outcome);
    if (step.kind == driver::BatchStep::Kind::Summary) return;
    const ProcedureId id = step.procedure;
    const Procedure& procedure = program_.original().procedures[id];
    const bool isDone = outcome.kind == driver::Outcome::Kind::Done;
    bounds::FunctionBounds bounds;
    if (const auto failure = store_.failures.find(id); failure != store_.failures.end() || !isDone) {
      bounds.obstacles = {failure != store_.failures.end() ? failure->second : failureOf(procedure, outcome)};
      if (options_.solving.certifies) bounds.isCertified = false;
      for (const Loop& loop : procedure.loops)
        if (loop.isInSource && options_.boundsLoops) bounds.loops.push_back({loop.place, {}, {}});
    } else {
      bounds = std::get<bounds::FunctionBounds>(driver::decodedFinding(outcome.text));
      bounds.assumptions = program_.assumptionsOf(id);
    }
    done_[id] = results::describe(program_.original(), id, bounds);
    showProgress();
  }

  void showProgress() {
    console_.progress(fmt::format("bounding: {} of {} functions done", done_.size(), wantedCount_));
  }

  const driver::WholeProgram& program_;
  driver::Schedule schedule_;
  const Options& options_;
  Console& console_;
  Trace trace_ = traceFor(options_);
  std::optional<driver::Cache> cache_;
  std::vector<Task> tasks_;
  driver::SummaryStore store_;
  /// In a worker.
  std::optional<driver::BatchRun> batchRun_;
  std::map<ProcedureId, results::Function> done_;
  std::size_t wantedCount_ = 0;
  std::size_t cachedCount_ = 0;
};

/// The functions that no run from the entry reaches: those outside its batch.
std::vector<ProcedureId> unreachedIn(const driver::Schedule& schedule) {
  std::vector<ProcedureId> unreached;
  for (const driver::Batch& batch : schedule)
    for (const driver::BatchStep& step : batch.steps)
      if (!batch.entry && step.kind == driver::BatchStep::Kind::Bounds) unreached.push_back(step.procedure);
  return unreached;
}

} // namespace

results::Report analyze(const Options& options, Console& console) {
  driver::LoweredProgram input = readSources(options, console);
  console.endPhase("reading");
  const Metric metric = options.metric ? *options.metric : Metric::defaultFor(input.program);
  const std::vector<ProcedureId> wanted = wantedProcedures(input.program, options, input.errors);
  const auto entry =
      options.entry ? entryProcedure(input.program, *options.entry, input.errors) : std::nullopt;
  checks::BudgetChecker budgets(input.budgets, metric.toString(), input.program, input.errors);
  for (const Remark& error : input.errors) console.error(error);

  instrument(input.program, metric);
  std::optional<results::StackChains> chains;
  if (metric.kind == Metric::Kind::Stack) chains.emplace(input.program);
  const driver::WholeProgram program(std::move(input.program));
  const driver::Schedule schedule = driver::shardOf(driver::scheduleOf(program.sliced(), wanted, entry),
                                                    options.shard.index, options.shard.count);
  driver::dumpProgram(program.sliced(), wanted, options.solving, traceFor(options));
  console.endPhase("preparation");

  auto functions = Bounding(program, schedule, options, console).run();
  for (const ProcedureId id : entry ? unreachedIn(schedule) : std::vector<ProcedureId>())
    for (results::Loop& loop : functions.at(id).loops) loop.inContext = 0;
  if (entry)
    for (const results::UnseenCalls unseen(program.original(), *entry); auto& [id, function] : functions)
      unseen.weaken(id, function);
  results::Report result;
  result.metric = metric.toString();
  if (entry) result.entry = options.entry;
  for (auto& [id, function] : functions) {
    if (chains) function.stackChain = chains->from(id);
    function.budgets = budgets.check(function, results::parametersOf(program.original(), id));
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

} // namespace tickbound::cli
