#include "cli/cached_run.h"

#include "cli/sources.h"
#include "cli/worker_limits.h"
#include "driver/stored_report.h"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

namespace tickbound::cli {
namespace {

std::optional<driver::Cache> cacheFor(const Options& options, Console& console) {
  // What comes from the cache leaves no trace.
  if (!options.cacheFolder || !options.topics.empty()) return std::nullopt;
  driver::Cache cache(*options.cacheFolder);
  if (const auto fault = cache.faultOfStoring())
    console.warning("the cache will keep nothing of this run: " + *fault);
  return cache;
}

/// Nothing if the report depends on more: on the clock, or on the compiler's files of stack usage.
std::optional<std::string> keyOfReport(const Sources& sources, const Options& options) {
  if (!sources.errors.empty() || options.timeout ||
      (options.metric && options.metric->kind == Metric::Kind::Stack))
    return std::nullopt;
  std::error_code ignored;
  return fmt::format("report {} {} {}", sources.digest,
                     driver::hashOf(std::filesystem::current_path(ignored).string()),
                     fmt::join(options.arguments, std::string(1, '\0')));
}

bool isRepeatable(const results::Report& report) {
  const auto isUnfinished = [](const results::Assertion& one) {
    return one.reason.starts_with(failurePrefix);
  };
  return report.errors.empty() &&
         (!report.assertions || std::ranges::none_of(*report.assertions, isUnfinished)) &&
         std::ranges::none_of(report.functions, [](const results::Function& function) {
           return std::ranges::any_of(function.obstacles, isFailureOfWorker);
         });
}

results::Report recalled(const driver::Cache::Results& entry, Console& console) {
  auto [report, warnings] = driver::decodedReport(entry.at(0));
  for (const Remark& warning : warnings) console.warning(warning);
  console.endPhase("analysis",
                   fmt::format("{0} of {0} {1} from the cache",
                               report.assertions ? report.assertions->size() : report.functions.size(),
                               report.assertions ? "assertions" : "functions"));
  return std::move(report);
}

results::Report linkAndMake(ReportMaker make, Sources sources, const driver::Cache* cache,
                            const Options& options, Console& console) {
  console.progress(fmt::format("linking {} functions", sources.module.functions.size()));
  return make(driver::linked(std::move(sources), options.sources), cache, options, console);
}

} // namespace

Findings reportOfSources(ReportMaker make, const Options& options, Console& console) {
  const std::optional<driver::Cache> cache = cacheFor(options, console);
  Sources sources = readSources(options, cache ? &*cache : nullptr, console);
  const std::vector<CostBudget> budgets = sources.budgets;
  if (!cache) return {linkAndMake(make, std::move(sources), nullptr, options, console), budgets};

  const std::optional<std::string> key = keyOfReport(sources, options);
  if (const auto entry = key ? cache->find(*key) : std::nullopt) return {recalled(*entry, console), budgets};

  const auto earlierWarnings = std::ssize(console.warnings());
  driver::StoredReport run{linkAndMake(make, std::move(sources), &*cache, options, console), {}};
  run.warnings.assign(console.warnings().begin() + earlierWarnings, console.warnings().end());
  if (key && isRepeatable(run.report)) cache->store(*key, {encoded(run)});
  cache->evictDownTo(std::uintmax_t{options.cacheLimit} << 20U);
  return {std::move(run.report), budgets};
}

} // namespace tickbound::cli
