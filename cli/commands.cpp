#include "cli/commands.h"

#include "analyzer/support/input_error.h"
#include "bounds/results/evaluate.h"
#include "bounds/results/explanation.h"
#include "cli/analysis.h"
#include "cli/measurement.h"
#include "cli/other_metrics.h"
#include "cli/report_files.h"
#include "cli/verification.h"
#include "cli/worker_limits.h"
#include "cli/worst_inputs.h"
#include "driver/files.h"
#include "reports/dashboards.h"
#include "reports/diff_formats.h"
#include "reports/explanation.h"
#include "reports/first_configuration.h"
#include "reports/html.h"
#include "reports/json.h"
#include "reports/markdown.h"
#include "reports/sarif.h"
#include "reports/verdicts.h"

#include <algorithm>
#include <filesystem>
#include <span>

#include <fmt/format.h>

namespace tickbound::cli {
namespace {

void checkOutputFile(const Options& options) {
  if (!options.outputFile) return;
  driver::checkWritable(*options.outputFile);
  std::error_code ignored;
  for (const std::string& source : options.sources.files)
    if (std::filesystem::equivalent(source, *options.outputFile, ignored))
      throw InputError("-o would overwrite the source file " + source);
}

reports::Dashboard dashboardOf(const results::Report& report, Console& console) {
  constexpr std::size_t mostNamed = 5;
  reports::Dashboard dashboard(report);
  const std::span names(dashboard.omitted());
  if (!names.empty())
    console.warning(fmt::format("{} left out, for lack of a worst case or of an input in --at: {}{}",
                                reports::counted(names.size(), "function"),
                                fmt::join(names.first(std::min(names.size(), mostNamed)), ", "),
                                names.size() > mostNamed ? ", ..." : ""));
  return dashboard;
}

std::string render(const results::Report& report, const Options& options, Console& console) {
  reports::TextOptions text = options.text;
  text.hasColour = coloursOutput(options);
  switch (options.format) {
  case Format::Text:
    return options.command == Command::Explain ? reports::explanationText(report, text)
                                               : reports::toText(report, text);
  case Format::Folded: return reports::toFoldedStacks(report);
  case Format::C: return reports::testOfWorstInput(report);
  case Format::Json: return reports::toJson(report);
  case Format::Html: return reports::toHtml(report);
  case Format::Sarif: return reports::toSarif(report);
  case Format::Markdown: return reports::toMarkdown(report);
  case Format::Bencher: return dashboardOf(report, console).toBencher();
  case Format::GithubBenchmark: return dashboardOf(report, console).toGithubBenchmark();
  }
  throw std::logic_error("unknown format");
}

void warnOfUnusedValues(const results::Report& report, Console& console) {
  for (const auto& given : report.at)
    if (std::ranges::all_of(report.functions, [&](const auto& f) {
          return results::pointFor(results::inputsOfShares(f), {given}).empty();
        }))
      console.warning("--at " + results::toString(Point{given}) +
                      " is not used: no bound depends on an input of that name that can hold the value");
}

/// Whether a run that read nothing would replace an earlier report.
bool wouldDestroyReport(const results::Report& report, const Options& options) {
  std::error_code ignored;
  const bool hasAssertions = report.assertions && !report.assertions->empty();
  return report.functions.empty() && !hasAssertions && report.hulls.empty() && !report.errors.empty() &&
         options.outputFile && std::filesystem::is_regular_file(*options.outputFile, ignored);
}

/// A log must say why the status is 1, wherever the report went.
void logFailedChecks(const results::Report& report, Console& console) {
  for (const results::Function& function : report.functions)
    for (const results::BudgetVerdict& verdict : function.budgets)
      if (!verdict.holds) console.error({verdict.place, "", verdict.message, "", {}});
  if (!report.assertions) return;
  for (const results::Assertion& assertion : *report.assertions)
    if (assertion.verdict != results::Verdict::Proved)
      console.error({assertion.place,
                     "",
                     results::toString(assertion.verdict) + ": " + reports::explanation(assertion),
                     "",
                     {}});
}

ExitStatus statusOfChecks(const results::Report& report) {
  return report.breaksBudget() || report.hasUnprovedAssertion() ? ExitStatus::CheckFailed : ExitStatus::Done;
}

void publish(results::Report& report, const Options& options, Console& console) {
  if (!options.at.empty()) {
    report.at = options.at;
    warnOfUnusedValues(report, console);
  }
  if (wouldDestroyReport(report, options))
    console.warning("there is nothing to report, so " + options.outputFile.value_or("") +
                    " is left as it was");
  else
    emit(options, console, render(report, options, console));
  if (options.format != Format::Text || options.outputFile) logFailedChecks(report, console);
  console.endPhase("report");
  console.close(reports::summary(report));
}

ExitStatus statusOfRun(const results::Report& report) {
  if (std::ranges::count(report.errors, internalFaultKind, &Remark::kind) > 0)
    return ExitStatus::InternalFault;
  return report.errors.empty() ? statusOfChecks(report) : ExitStatus::BadInput;
}

/// Returns whether the analysis of a function crashed.
bool logCrashes(const results::Report& report, Console& console) {
  bool hasCrashed = false;
  for (const results::Function& function : report.functions)
    for (const Remark& obstacle : function.obstacles)
      if (obstacle.kind == internalFaultKind) {
        hasCrashed = true;
        console.error(obstacle);
      }
  return hasCrashed;
}

ExitStatus runAnalysis(const Options& options, Console& console) {
  auto [report, budgets] = analyze(options, console);
  // Each further run would repeat the errors.
  if (options.checksAllMetrics && report.errors.empty()) checkOtherMetrics(report, budgets, options, console);
  // One asks why because a budget is broken.
  if (options.command == Command::Explain)
    for (results::Function& function : report.functions) function.budgets.clear();
  if (options.seeksWorstInput) addWorstInputs(report, options, console);
  const bool hasCrashed = logCrashes(report, console);
  publish(report, options, console);
  return hasCrashed ? ExitStatus::InternalFault : statusOfRun(report);
}

ExitStatus runInitialization(const Options& options, Console& console) {
  std::error_code ignored;
  if (options.outputFile && std::filesystem::is_regular_file(*options.outputFile, ignored))
    throw InputError(*options.outputFile + " exists already; `-o -` prints what init would write");
  const results::Report report = analyze(options, console).report;
  if (logCrashes(report, console)) return ExitStatus::InternalFault;
  if (!report.errors.empty()) {
    console.error("nothing is written, since the budgets would rest on a part of the program");
    return statusOfRun(report);
  }
  const std::filesystem::path folder =
      std::filesystem::absolute(options.outputFile.value_or(".tickbound"), ignored).parent_path();
  if (std::ranges::none_of(report.functions, [&](const results::Function& function) {
        return !std::filesystem::relative(function.place.file, folder, ignored).string().starts_with("../");
      }))
    throw InputError(
        "no function is defined below " + folder.string() +
        ", and a .tickbound governs only the files below its folder; run init at the project's root");
  emit(options, console, reports::firstConfiguration(report));
  console.close(reports::summary(report));
  return ExitStatus::Done;
}

ExitStatus runVerification(const Options& options, Console& console) {
  results::Report report = verify(options, console);
  publish(report, options, console);
  return statusOfRun(report);
}

ExitStatus runReport(const Options& options, Console& console) {
  std::vector<results::Report> parts;
  parts.reserve(options.reports.size());
  for (const std::string& path : options.reports) parts.push_back(readReport(path, console));
  results::Report report = results::merged(std::move(parts));
  publish(report, options, console);
  return statusOfChecks(report);
}

ExitStatus runDiff(const Options& options, Console& console) {
  const results::Report before = readReport(options.reports.front(), console);
  const results::Report after = readReport(options.reports.back(), console);
  const checks::Diff diff = checks::compare(before, after, options.threshold);
  if (options.format == Format::Text)
    emit(options, console, reports::toText(diff, coloursOutput(options)));
  else
    emit(options, console,
         options.format == Format::Json ? reports::toJson(diff) : reports::toMarkdown(diff));
  return diff.regressions() > 0 ? ExitStatus::CheckFailed : ExitStatus::Done;
}

} // namespace

ExitStatus runCommand(const Options& options, Console& console) {
  checkOutputFile(options);
  switch (options.command) {
  case Command::Analyze:
  case Command::Explain: return runAnalysis(options, console);
  case Command::Init: return runInitialization(options, console);
  case Command::Verify: return runVerification(options, console);
  case Command::Report: return runReport(options, console);
  case Command::Diff: return runDiff(options, console);
  case Command::MeasureBuild: return buildWithProbes(options, console);
  case Command::MeasureCopy: return copyWithProbes(options, console);
  case Command::MeasureCheck: return checkRecords(options, console);
  }
  throw std::logic_error("unknown command");
}

} // namespace tickbound::cli
