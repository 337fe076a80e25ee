#include "cli/worst_inputs.h"

#include "analyzer/summary/interprocedural/summaries.h"
#include "bounds/results/evaluate.h"
#include "cli/sources.h"
#include "cli/worker_limits.h"
#include "driver/stored_report.h"
#include "verification/search/c_test.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::cli {
namespace {

namespace search = verification::search;

struct Question {
  Point at;
  Rational bound;
  search::FixedInputs inputs;
};

Question questionFor(const results::Function& function, const Point& at) {
  const std::optional<results::Headline>& headline = function.worstCase().headline;
  if (!headline)
    throw InputError(fmt::format("`{}` has no closed bound for a worst input to reach", function.name));
  const Point point = results::pointFor(function.inputs, at);
  std::set<std::string> needed;
  headline->value.expr.collectIds(needed);
  if (headline->when) headline->when->expr.collectIds(needed);
  Point bySource;
  for (const results::Input& input : function.inputs) {
    if (!point.contains(input.id) && needed.contains(input.id))
      throw InputError(
          fmt::format("a worst input is sought at given sizes; give --at a value for `{}`", input.source));
    if (point.contains(input.id) && !bySource.emplace(input.source, point.at(input.id)).second)
      throw InputError(
          fmt::format("a worst input cannot be sought, since two inputs are named `{}`", input.source));
  }
  const std::optional<Rational> bound = results::valueAt(function.worstCase(), Side::Upper, point);
  if (!bound)
    throw InputError(fmt::format("`{}` has no worst case at {}", function.name, results::toString(point)));
  return {point, *bound, search::FixedInputs(bySource)};
}

/// A report of one function with its worst input, or else a warning.
driver::StoredReport answer(const Question& question, const results::Function& function,
                            const code::Module& module, const Metric& metric, const Options& options) {
  const auto id = static_cast<code::FunctionId>(std::ranges::find_if(module.functions,
                                                                     [&](const code::Function& one) {
                                                                       return one.isDefined &&
                                                                              one.name == function.name &&
                                                                              one.place == function.place;
                                                                     }) -
                                                module.functions.begin());
  if (id == module.functions.size()) throw InputError("the sources changed during the run");
  Solver solver(options.solving);
  const summary::Deadline deadline(
      solver.budget(), options.timeout ? std::optional(summary::Seconds(*options.timeout)) : std::nullopt);
  const auto [run, gap] = search::findDearestRun(solver, module, id, metric, question.inputs, question.bound);
  driver::StoredReport part;
  std::optional<results::WorstInput>& found = part.report.functions.emplace_back().explanation.worstInput;
  if (run)
    found = {question.at, run->peak, question.bound, run->choices,
             search::cTestOf(module, id, *run, metric.toString())};
  const auto warn = [&](const std::string& message) { part.warnings.push_back({{}, "", message, "", {}}); };
  if (!run) warn("the search found no run of `" + function.name + "` that returns; smaller sizes may help");
  if (!gap.empty() && (!run || run->peak < question.bound)) warn("the search gave up a run: " + gap);
  return part;
}

/// Symbolic execution needs the code as `verify` reads it, and with the costs of the metric.
code::Module exactCode(Options options, const Metric& metric, Console& console) {
  options.sources.marksChecks = true;
  options.sources.metric = metric;
  Sources sources = readSources(options, nullptr, console);
  frontend::resolveNames(sources.module);
  return lowering::markChecks(sources.module, sources.configurations,
                              metric.kind == Metric::Kind::Work ? models::LibraryBytes::Counted
                                                                : models::LibraryBytes::Ignored,
                              metric.kind == Metric::Kind::Heap ? models::Allocators::AlsoOfKernels
                                                                : models::Allocators::Configured)
      .module;
}

} // namespace

void addWorstInputs(results::Report& report, const Options& options, Console& console) {
  if (report.functions.empty()) return;
  const Metric metric = Metric::parse(report.metric).value_or(Metric());
  if (metric.kind == Metric::Kind::Stack || metric.kind == Metric::Kind::Variable)
    throw InputError(
        "a worst input is sought under ticks, iterations, work, heap or calls:NAME, and not under " +
        report.metric);
  std::vector<Question> questions;
  std::vector<std::vector<driver::Workers::Task>> groups;
  for (const results::Function& function : report.functions) {
    groups.push_back({static_cast<driver::Workers::Task>(questions.size())});
    questions.push_back(questionFor(function, options.at));
  }
  const code::Module module = exactCode(options, metric, console);

  driver::Workers workers = workersFor(options);
  workers.perform = [&](driver::Workers::Task task) {
    return driver::encoded(answer(questions[task], report.functions[task], module, metric, options));
  };
  workers.finish = [&](driver::Workers::Task task, const driver::Outcome& outcome) {
    results::Function& function = report.functions[task];
    if (outcome.kind != driver::Outcome::Kind::Done) {
      Procedure procedure;
      procedure.name = function.name;
      procedure.place = function.place;
      const Remark failure = failureOf(procedure, outcome);
      if (failure.kind == internalFaultKind) report.errors.push_back(failure);
      return failure.kind == internalFaultKind ? console.error(failure) : console.warning(failure);
    }
    const auto [part, warnings] = driver::decodedReport(outcome.text);
    function.explanation.worstInput = part.functions.front().explanation.worstInput;
    for (const Remark& warning : warnings) console.warning(warning);
  };
  workers.run(groups);
  console.endPhase("search");
}

} // namespace tickbound::cli
