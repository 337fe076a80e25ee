#include "bounds/checks/budgets.h"

#include "analyzer/ir/metric.h"
#include "analyzer/support/input_error.h"
#include "bounds/results/evaluate.h"
#include "bounds/results/headline.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>
#include <fnmatch.h>

namespace tickbound::checks {
namespace {

bool governs(const CostBudget& budget, const results::Function& function) {
  if (fnmatch(budget.function.c_str(), function.name.c_str(), 0) != 0) return false;
  if (budget.folder.empty()) return true;
  std::error_code ignored;
  const auto isInside = [](const std::filesystem::path& path) {
    return path.empty() || *path.begin() != "..";
  };
  // A link below the folder counts, wherever it leads, and so does one that leads there.
  return isInside(std::filesystem::absolute(function.place.file, ignored)
                      .lexically_normal()
                      .lexically_relative(budget.folder)) ||
         isInside(std::filesystem::relative(function.place.file, budget.folder, ignored));
}

results::BudgetVerdict checkGrowth(const CostBudget& budget, const GrowthRank& rank,
                                   const results::Function& function) {
  const results::Bound& worst = function.worstCase();
  const std::optional<results::Headline>& headline = worst.headline;
  if (headline && worst.formula && worst.rank() <= rank)
    return {budget.place, true,
            "within " + budget.growth + (headline->when ? " when " + headline->when->text : "")};
  const std::string finding = headline && worst.rank() > rank
                                  ? fmt::format("grows as {}, with the worst case {}", headline->growth,
                                                results::worstCaseText(worst))
                              : worst.formula ? "has no worst case but the width of a type"
                                              : "has no worst case for all inputs";
  return {budget.place, false,
          fmt::format("`{}` {}; its budget is {}", function.name, finding, budget.growth)};
}

/// Explains the two mistakes that make a limit fail at a surprising input.
std::string hint(const Point& witness, const Ceiling& limit, const std::vector<results::Input>& inputs) {
  std::set<std::string> named;
  limit.collectIds(named);
  for (const std::string& id : named)
    if (std::ranges::count(inputs, id, &results::Input::id) == 0)
      return fmt::format(" (`{}` is neither a parameter nor an input of the bound)", id);
  for (const std::string& id : named)
    if (witness.at(id).sign() < 0)
      return fmt::format(" (max(0, {0}) in place of {0} allows for negative values)", id);
  return {};
}

} // namespace

BudgetChecker::BudgetChecker(const std::vector<CostBudget>& budgets, const std::string& metric,
                             const Program& program, std::vector<Remark>& errors) {
  if (budgets.empty()) return;
  std::set<std::string> inputs;
  for (const Variable& variable : program.variables)
    if (!variable.source.empty()) inputs.insert(variable.name);
  for (const CostBudget& budget : budgets) {
    try {
      Rule rule = parse(budget, inputs);
      if (budget.metric.empty() || budget.metric == metric)
        rules_.push_back(std::move(rule));
      else
        ++unchecked_[budget.metric];
    } catch (const InputError& error) {
      errors.push_back({budget.place, "configuration", error.what(), "", {}});
    }
  }
}

BudgetChecker::Rule BudgetChecker::parse(const CostBudget& budget, const std::set<std::string>& inputs) {
  if (budget.growth.empty() && budget.limit.empty()) throw InputError("a budget needs `growth` or `limit`");
  if (budget.limit.empty() && !budget.at.empty()) throw InputError("a budget with `at` needs `limit`");
  if (!budget.metric.empty() && !Metric::parse(budget.metric))
    throw InputError("unknown metric `" + budget.metric + "`");
  Rule rule{budget, {}, {}, {}};
  if (!budget.growth.empty()) rule.growth = GrowthRank::parse(budget.growth, inputs);
  if (!budget.limit.empty())
    rule.limit = Ceiling(results::Bound{results::Printed{budget.limit, budget.limit}, {}, {}, {}});
  for (const auto& [name, text] : budget.at) {
    const auto value = Rational::parse(text);
    if (!value || !value->isInteger())
      throw InputError(fmt::format("`{}` must be an integer, not `{}`", name, text));
    rule.at[name] = *value;
  }
  return rule;
}

results::BudgetVerdict BudgetChecker::checkLimit(const Rule& rule, const results::Function& function,
                                                 const std::vector<results::Input>& parameters) {
  std::vector<results::Input> inputs = function.inputs;
  inputs.insert(inputs.end(), parameters.begin(), parameters.end());
  Domain domain;
  addRanges(domain, inputs);
  for (const auto& [id, value] : results::pointFor(inputs, rule.at)) domain[id] = {value, value};

  const Ceiling worst(function.worstCase());
  const Excess excess = comparer_.excess(worst, *rule.limit, domain);
  const std::string limit = rule.budget.limit + (rule.at.empty() ? "" : " at " + results::toString(rule.at));
  if (excess.provedNone) return {rule.budget.place, true, "within " + limit};

  std::string finding = fmt::format("has the worst case {}, which could not be proved to fit",
                                    results::worstCaseText(function.worstCase()));
  std::string advice;
  if (worst.claims().empty()) {
    finding = "has no worst case";
  } else if (const auto& point = excess.witness) {
    const std::string where = point->empty() ? "" : " at " + results::toString(*point);
    const auto cost = worst.at(*point);
    finding = cost ? fmt::format("may cost {}{}, where {} is allowed", cost->toString(), where,
                                 rule.limit->at(*point).value_or(0).toString())
                   : "has no worst case" + where;
    advice = hint(*point, *rule.limit, inputs);
  }
  return {rule.budget.place, false,
          fmt::format("`{}` {}; its budget is {}{}", function.name, finding, limit, advice)};
}

std::vector<results::BudgetVerdict> BudgetChecker::check(const results::Function& function,
                                                         const std::vector<results::Input>& parameters) {
  std::vector<results::BudgetVerdict> verdicts;
  for (Rule& rule : rules_) {
    if (!governs(rule.budget, function)) continue;
    rule.hasMatched = true;
    if (rule.growth) verdicts.push_back(checkGrowth(rule.budget, *rule.growth, function));
    if (rule.limit) verdicts.push_back(checkLimit(rule, function, parameters));
  }
  return verdicts;
}

std::vector<CostBudget> BudgetChecker::unmatched() const {
  std::vector<CostBudget> budgets;
  for (const Rule& rule : rules_)
    if (!rule.hasMatched) budgets.push_back(rule.budget);
  return budgets;
}

} // namespace tickbound::checks
