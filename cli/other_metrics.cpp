#include "cli/other_metrics.h"

#include "analyzer/ir/flow_graph.h"
#include "cli/analysis.h"
#include "cli/configured_options.h"

#include <algorithm>

namespace tickbound::cli {
namespace {

/// Nothing if no function of the report has a budget under the metric.
std::optional<Options> optionsFor(const Metric& metric, const results::Report& report,
                                  const std::vector<CostBudget>& budgets, Options options) {
  options.sources.elfFile.reset();
  options.sources.stackUsage.clear();
  options.topics.clear();
  setMetric(options, metric);
  // The table of stacks needs the whole program, and a budget that matches nothing gets its warning there.
  const auto matchesNothing = [&](const CostBudget& budget) {
    return budget.metric == metric.toString() && options.functions.empty() && options.shard.count == 1 &&
           std::ranges::none_of(report.functions, [&](const results::Function& function) {
             return matchesGlob(budget.function, function.name);
           });
  };
  if (options.sources.elfFile || std::ranges::any_of(budgets, matchesNothing)) return options;
  options.functions.clear();
  options.shard = {};
  for (const results::Function& function : report.functions)
    if (std::ranges::any_of(budgets, [&](const CostBudget& budget) {
          return budget.metric == metric.toString() && matchesGlob(budget.function, function.name);
        }))
      options.functions.push_back(function.place.file + ":" + function.name);
  return options.functions.empty() ? std::nullopt : std::optional(options);
}

} // namespace

void checkOtherMetrics(results::Report& report, const std::vector<CostBudget>& budgets,
                       const Options& options, Console& console) {
  std::set<std::string> names;
  // A budget without a metric is for that of the report.
  std::set<SourcePlace> ofReport;
  for (const CostBudget& budget : budgets) {
    names.insert(budget.metric);
    if (budget.metric.empty()) ofReport.insert(budget.place);
  }
  if (options.configuredElf) names.insert("stack");
  names.erase(report.metric);
  std::map<FunctionIdentity, results::Function*> functions;
  for (results::Function& function : report.functions) functions.emplace(identityOf(function), &function);
  for (const std::string& name : names) {
    const std::optional<Metric> metric = Metric::parse(name);
    const std::optional<Options> settings =
        metric ? optionsFor(*metric, report, budgets, options) : std::nullopt;
    if (!settings) continue;
    results::Report other = analyze(*settings, console).report;
    for (results::Function& function : other.functions)
      for (results::BudgetVerdict& verdict : function.budgets)
        if (const auto own = functions.find(identityOf(function));
            own != functions.end() && !ofReport.contains(verdict.place)) {
          verdict.message.insert(0, "under `" + name + "`, ");
          own->second->budgets.push_back(std::move(verdict));
        }
    std::ranges::move(other.stacks, std::back_inserter(report.stacks));
    std::ranges::move(other.errors, std::back_inserter(report.errors));
  }
}

} // namespace tickbound::cli
