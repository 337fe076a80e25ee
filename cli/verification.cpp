#include "cli/verification.h"

#include "bounds/results/describe.h"
#include "cli/cached_run.h"
#include "cli/selection.h"
#include "cli/sources.h"
#include "cli/tracing.h"
#include "cli/worker_limits.h"
#include "driver/dumps.h"
#include "reports/json.h"
#include "verification/verifier.h"

#include <algorithm>

namespace tickbound::cli {
namespace {

std::vector<ProcedureId> entriesOf(const lowering::Lowered& lowered, const Selection& selection,
                                   const Options& options) {
  std::vector<ProcedureId> entries = selection.entriesIn(lowered);
  for (const auto& [function, id] : lowered.roots)
    if (options.entries.empty() && lowered.program.procedures[id].name == "main") entries.push_back(id);
  return entries;
}

results::Hull describe(const Program& program, ProcedureId procedure, const verification::ValueHull& hull) {
  bounds::FunctionBounds bounds;
  bounds.final = hull.bounds;
  const results::Function function = results::describe(program, procedure, bounds);
  return {hull.place,     function.name,   hull.expression, hull.isOnReturn,
          hull.isReached, function.inputs, function.final};
}

/// The work, as tasks for the workers: first the questions, then the hulls of each procedure.
class Tasks {
public:
  Tasks(const driver::LinkedProgram& input, const lowering::Lowered& lowered, const Selection& selection,
        const Options& options)
      : program_(lowered.program), options_(options),
        verifier_(program_, *input.code, input.metric,
                  options.timeout ? std::optional(std::chrono::duration<double>(*options.timeout))
                                  : std::nullopt,
                  options.solving, traceFor(options)) {
    const std::vector<ProcedureId> wanted = selection.wantedIn(lowered);
    const std::vector<ProcedureId> entries = entriesOf(lowered, selection, options);
    // Verdicts from some other start would answer a question that was not asked.
    if (!options.entries.empty() && entries.empty()) return;
    std::set<lowering::CheckId> assertions;
    std::map<ProcedureId, std::set<lowering::CheckId>> hulls;
    if (options.showsSummaries)
      for (const ProcedureId id : wanted) hulls.try_emplace(id);
    for (lowering::CheckId check = 0; check < input.code->checks.size(); ++check)
      if (const ProcedureId holder = verification::procedureOf(program_, *input.code, check);
          std::ranges::binary_search(wanted, holder))
        (input.code->checks[check].kind == lowering::Check::Kind::Hull ? hulls[holder] : assertions)
            .insert(check);
    questions_ = verification::planQuestions(program_, *input.code, entries, assertions);
    hulls_.assign(hulls.begin(), hulls.end());
  }

  [[nodiscard]] std::size_t count() const { return questions_.size() + hulls_.size(); }

  [[nodiscard]] results::Report perform(std::size_t task) const {
    results::Report part;
    if (task < questions_.size()) {
      part.assertions = verifier_.answer(questions_[task]);
      return part;
    }
    const auto& [procedure, checks] = hulls_[task - questions_.size()];
    for (const verification::ValueHull& hull : verifier_.hullsIn(procedure, checks, options_.showsSummaries))
      part.hulls.push_back(describe(program_, procedure, hull));
    return part;
  }

  /// The part of a task whose worker did not finish it.
  [[nodiscard]] results::Report unfinished(std::size_t task, const driver::Outcome& outcome) const {
    const bool isQuestion = task < questions_.size();
    const Procedure& procedure =
        program_.procedures[isQuestion ? questions_[task].procedure : hulls_[task - questions_.size()].first];
    const Remark failure = failureOf(procedure, outcome);
    results::Report part;
    if (isQuestion) part.assertions = verifier_.unanswered(questions_[task], failure.message);
    if (outcome.kind == driver::Outcome::Kind::Crashed) part.errors.push_back(failure);
    return part;
  }

  /// An assertion that several entries reach gets the worst of their verdicts.
  void join(std::vector<results::Report> parts, results::Report& whole) const {
    std::map<lowering::CheckId, results::Assertion> worst;
    for (std::size_t task = 0; task < questions_.size(); ++task) {
      auto assertion = parts[task].assertions->begin();
      for (const lowering::CheckId check : questions_[task].assertions) {
        if (!worst.contains(check) || worst[check].verdict < assertion->verdict) worst[check] = *assertion;
        ++assertion;
      }
    }
    whole.assertions.emplace();
    for (auto& [check, assertion] : worst) whole.assertions->push_back(std::move(assertion));
    for (results::Report& part : parts) {
      std::ranges::move(part.hulls, std::back_inserter(whole.hulls));
      std::ranges::move(part.errors, std::back_inserter(whole.errors));
    }
    std::ranges::stable_sort(*whole.assertions, {}, &results::Assertion::place);
    std::ranges::stable_sort(whole.hulls, {}, &results::Hull::place);
  }

private:
  const Program& program_;
  const Options& options_;
  verification::Verifier verifier_;
  std::vector<verification::Question> questions_;
  std::vector<std::pair<ProcedureId, std::set<lowering::CheckId>>> hulls_;
};

std::vector<results::Report> performAll(const Tasks& tasks, const Options& options, Console& console) {
  std::vector<results::Report> parts(tasks.count());
  std::size_t done = 0;
  const Progress progress = console.counter();
  driver::Workers workers = workersFor(options);
  workers.perform = [&](driver::Workers::Task task) { return reports::toJson(tasks.perform(task)); };
  workers.finish = [&](driver::Workers::Task task, const driver::Outcome& outcome) {
    parts[task] = outcome.kind == driver::Outcome::Kind::Done ? reports::fromJson(outcome.text)
                                                              : tasks.unfinished(task, outcome);
    for (const Remark& error : parts[task].errors) console.error(error);
    progress("verifying", ++done, parts.size(), "tasks");
  };
  std::vector<std::vector<driver::Workers::Task>> groups;
  for (driver::Workers::Task task = 0; task < parts.size(); ++task) groups.push_back({task});
  progress("verifying", done, parts.size(), "tasks");
  workers.run(groups);
  return parts;
}

results::Report reportOf(driver::LinkedProgram linked, const driver::Cache* /*cache*/, const Options& options,
                         Console& console) {
  const Selection selection = select(linked.module, options, linked.errors);
  driver::dumpModule(linked, selection.wanted, traceFor(options));
  // Whether an assertion holds depends on the callers of its function too.
  lowering::Lowered input = lowerSources(linked, lowering::reportedFunctions(linked.module), console);
  const Tasks tasks(linked, input, selection, options);
  console.endPhase("preparation");
  for (const Remark& error : input.errors) console.error(error);
  if (tasks.count() == 0 && input.errors.empty())
    console.warning("there is no assertion to check; if NDEBUG hides them, add `-- -UNDEBUG`");

  results::Report result;
  result.metric = linked.metric.toString();
  result.errors = std::move(input.errors);
  tasks.join(performAll(tasks, options, console), result);
  console.endPhase("analysis");
  return result;
}

} // namespace

results::Report verify(const Options& options, Console& console) {
  return reportOfSources(reportOf, options, console).report;
}

} // namespace tickbound::cli
