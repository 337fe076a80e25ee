#include "cli/bounding.h"

#include "cli/tracing.h"
#include "cli/worker_limits.h"
#include "driver/batch_run.h"
#include "driver/batches/figures_in_context.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

using driver::Outcome;
using driver::Workers;
using Kind = driver::BatchStep::Kind;

driver::Finding findingIn(const Outcome& outcome) {
  return driver::findingIn(driver::decodedParcel(outcome.text));
}

/// Each step is a task.
class Bounding {
public:
  Bounding(const driver::WholeProgram& program, const driver::Schedule& schedule, const driver::Cache* cache,
           const Options& options, Console& console)
      : program_(program), schedule_(schedule), cache_(cache), options_(options), console_(console) {
    for (const driver::Batch& batch : schedule_)
      for (const driver::BatchStep& step : batch.steps) {
        tasks_.push_back({&batch, &step});
        if (step.kind == Kind::Bounds) ++wantedCount_;
        if (step.kind == Kind::InContext) ++contextCount_;
      }
  }

  Bounded run() {
    std::vector<std::vector<Workers::Task>> groups(schedule_.size());
    std::map<std::pair<Kind, ProcedureId>, Workers::Task> taskOf;
    for (Workers::Task task = 0; task < tasks_.size(); ++task) {
      const auto [batch, step] = tasks_[task];
      groups[static_cast<std::size_t>(batch - schedule_.data())].push_back(task);
      taskOf[{step->kind, step->procedure}] = task;
    }
    std::vector<std::set<Workers::Task>> prerequisites(schedule_.size());
    for (std::size_t index = 0; index < schedule_.size(); ++index) {
      for (const ProcedureId id : schedule_[index].callees)
        prerequisites[index].insert(taskOf.at({Kind::Summary, id}));
      for (const ProcedureId id : schedule_[index].callers)
        prerequisites[index].insert(taskOf.at({Kind::InContext, id}));
    }

    Workers workers = workersFor(options_);
    workers.perform = [&](Workers::Task task) { return perform(tasks_[task]); };
    workers.catchUp = [this](Workers::Task task, const Outcome& outcome) { keep(tasks_[task], outcome); };
    workers.finish = [this](Workers::Task task, const Outcome& outcome) { finish(tasks_[task], outcome); };
    if (cache_ != nullptr) workers.recall = [this](auto tasks) { return recall(tasks); };
    showProgress();
    workers.run(groups, prerequisites);
    if (program_.entry()) addFiguresInContext();
    return {std::move(done_), std::move(store_.calleeSummaries)};
  }

  [[nodiscard]] std::string useOfCache() const {
    return cache_ != nullptr ? fmt::format("{} of {} functions from the cache", cachedCount_, wantedCount_)
                             : "";
  }

private:
  struct Task {
    const driver::Batch* batch;
    const driver::BatchStep* step;
  };

  /// The task is the first of its batch, unless an earlier worker failed.
  driver::EncodedBatch encodeFrom(const Task& task) {
    driver::Batch rest = *task.batch;
    rest.steps.erase(rest.steps.begin(), rest.steps.begin() + (task.step - task.batch->steps.data()));
    return encoder_.encode(rest);
  }

  std::optional<driver::Cache::Results> recall(std::span<const Workers::Task> tasks) {
    const driver::EncodedBatch encodedBatch = encodeFrom(tasks_[tasks.front()]);
    std::optional<driver::Cache::Results> findings = cache_->find(encodedBatch.key());
    for (std::size_t index = 0; findings && index < tasks.size(); ++index) {
      findings->at(index) = encoded(encodedBatch.restored(driver::decodedParcel(findings->at(index))));
      if (tasks_[tasks[index]].step->kind == Kind::Bounds) ++cachedCount_;
    }
    return findings;
  }

  /// In a worker.
  std::string perform(const Task& task) {
    if (!batchRun_) batchRun_.emplace(encodeFrom(task), cache_, options_.timeout, trace_);
    std::string finding = batchRun_->next();
    if (task.step == &task.batch->steps.back()) batchRun_.reset();
    return finding;
  }

  void keep(const Task& task, const Outcome& outcome) {
    const auto [kind, id] = *task.step;
    const bool isDone = outcome.kind == Outcome::Kind::Done;
    if (kind == Kind::InContext)
      store_.inContext[id] = isDone ? std::get<bounds::ContextFindings>(findingIn(outcome))
                                    : driver::unknownFiguresOf(*task.batch);
    else if (kind == Kind::Summary && isDone)
      store_.calleeSummaries.emplace(
          id, std::make_shared<driver::HashedParcel>(driver::decodedParcel(outcome.text)));
    else if (kind == Kind::Summary)
      store_.failures.emplace(id, failureOf(program_.original().procedures[id], outcome));
  }

  void finish(const Task& task, const Outcome& outcome) {
    keep(task, outcome);
    const auto [kind, id] = *task.step;
    if (kind == Kind::Bounds) done_[id] = boundsIn(outcome, id);
    if (kind == Kind::InContext && outcome.kind != Outcome::Kind::Done)
      failuresInContext_.push_back(failureOf(program_.original().procedures[id], outcome));
    showProgress();
  }

  [[nodiscard]] bounds::FunctionBounds boundsIn(const Outcome& outcome, ProcedureId id) const {
    const Procedure& procedure = program_.original().procedures[id];
    const auto failure = store_.failures.find(id);
    bounds::FunctionBounds bounds;
    if (failure == store_.failures.end() && outcome.kind == Outcome::Kind::Done) {
      bounds = std::get<bounds::FunctionBounds>(findingIn(outcome));
      return bounds;
    }
    bounds.obstacles = {failure != store_.failures.end() ? failure->second : failureOf(procedure, outcome)};
    if (options_.solving.certifies) bounds.isCertified = false;
    for (const Loop& loop : procedure.loops)
      if (loop.isInSource && options_.boundsLoops) bounds.loops.push_back({loop.place, {}, {}});
    return bounds;
  }

  void addFiguresInContext() {
    const driver::FiguresByFunction figures(program_.original(), store_);
    for (auto& [id, bounds] : done_) {
      const Procedure& procedure = program_.original().procedures[id];
      figures.fill(procedure, bounds);
      for (const Remark& failure : failuresInContext_)
        if (failure.place == procedure.place && std::ranges::count(bounds.obstacles, failure) == 0)
          bounds.obstacles.push_back(failure);
    }
  }

  void showProgress() {
    if (done_.size() < wantedCount_ || contextCount_ == 0)
      progress_("bounding", done_.size(), wantedCount_, "functions");
    else
      progress_("bounding in context", store_.inContext.size(), contextCount_, "procedures");
  }

  const driver::WholeProgram& program_;
  const driver::Schedule& schedule_;
  const driver::Cache* cache_;
  const Options& options_;
  Console& console_;
  Progress progress_ = console_.counter();
  Trace trace_ = traceFor(options_);
  std::vector<Task> tasks_;
  driver::SummaryStore store_;
  driver::BatchEncoder encoder_{program_, store_, {options_.boundsLoops, options_.solving}};
  /// In a worker.
  std::optional<driver::BatchRun> batchRun_;
  std::map<ProcedureId, bounds::FunctionBounds> done_;
  std::vector<Remark> failuresInContext_;
  std::size_t wantedCount_ = 0;
  std::size_t contextCount_ = 0;
  std::size_t cachedCount_ = 0;
};

} // namespace

std::optional<std::vector<Remark>> Bounded::obstaclesOfCallee(ProcedureId id) const {
  const auto found = calleeSummaries.find(id);
  if (found == calleeSummaries.end()) return std::nullopt;
  return std::get<summary::CalleeSummary>(driver::findingIn(*found->second)).obstacles;
}

Bounded boundInWorkers(const driver::WholeProgram& program, const driver::Schedule& schedule,
                       const driver::Cache* cache, const Options& options, Console& console) {
  Bounding bounding(program, schedule, cache, options, console);
  Bounded found = bounding.run();
  console.endPhase("analysis", bounding.useOfCache());
  return found;
}

void boundTwins(const driver::WholeProgram& program, bounds::OpenBounds& open, const driver::Cache* cache,
                const Options& options, Console& console) {
  // The first twins decide which others are worth their analysis.
  for (std::vector<ProcedureId> twins = open.nextTwins(); !twins.empty(); twins = open.nextTwins()) {
    const driver::Schedule schedule = driver::scheduleOf(program.slices(), twins, std::nullopt);
    for (const auto& [id, bounds] : Bounding(program, schedule, cache, options, console).run().bounds)
      open.add(id, bounds);
  }
  console.endPhase("open bounds");
}

} // namespace tickbound::cli
