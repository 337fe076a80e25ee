#include "bounds/checks/budgets.h"

#include "analyzer/ir/metric.h"
#include "analyzer/ir/statements.h"
#include "analyzer/support/input_error.h"
#include "bounds/results/evaluate.h"
#include "bounds/results/headline.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

namespace tickbound::checks {
namespace {

bool governs(const CostBudget& budget, const results::Function& function) {
  if (!matchesGlob(budget.function, function.name)) return false;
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

/// A callback's cost is up to the caller, as an input is. Any other unknown may hide any growth, so the class
/// must name it.
results::BudgetVerdict checkOpenGrowth(const CostBudget& budget, const GrowthRank& rank,
                                       const results::Function& function, const results::Headline& open) {
  std::set<std::string> named;
  Expression::parseClass(budget.growth).collectIds(named);
  for (const results::Unknown& unknown : function.unknowns)
    if ((unknown.kind != "call" || function.lacksFrames()) && !named.contains(unknown.id))
      return {budget.place, false,
              fmt::format(
                  "`{}` has no worst case for all inputs but {}; its budget is {}, which does not name `{}`",
                  function.name, open.value.text, budget.growth, unknown.id)};
  if (GrowthRank::of(open.value.expr) <= rank)
    return {budget.place, true, "within " + budget.growth + ", with its unknowns as inputs"};
  return {budget.place, false,
          fmt::format("`{}` grows as {}, with the worst case {}; its budget is {}", function.name,
                      open.growth, open.value.text, budget.growth)};
}

/// All that is known of the worst case. The open bound is the last case.
results::Bound claimsOf(const results::Function& function) {
  results::Bound claims = function.lacksFrames() ? results::Bound() : function.worstCase();
  if (const auto& open = function.worstCase().open)
    claims.cases.push_back({{Expression::always(), {}}, open->value});
  return claims;
}

results::BudgetVerdict checkGrowth(const CostBudget& budget, const GrowthRank& rank,
                                   const results::Function& function) {
  const results::Bound& worst = function.worstCase();
  const std::optional<results::Headline>& headline = worst.headline;
  if (!headline && worst.open) return checkOpenGrowth(budget, rank, function, *worst.open);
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
  const bool hasLimit = !budget.limit.empty() || !budget.perTurn.empty();
  if (budget.growth.empty() && !hasLimit)
    throw InputError("a budget needs `growth` or `limit`, or `per-turn`");
  if (!hasLimit && !budget.at.empty()) throw InputError("a budget with `at` needs `limit` or `per-turn`");
  if (!budget.perTurn.empty() && budget.metric == "stack")
    throw InputError("a turn has no cost under `stack`");
  if (!budget.metric.empty() && !Metric::parse(budget.metric))
    throw InputError("unknown metric `" + budget.metric + "`");
  Rule rule{budget, {}, {}, {}, {}};
  if (!budget.growth.empty()) rule.growth = GrowthRank::parse(budget.growth, inputs);
  for (const auto& [text, limit] : {std::pair{&budget.limit, &rule.limit}, {&budget.perTurn, &rule.perTurn}})
    if (!text->empty())
      *limit = {*text, Ceiling(results::Bound{
                           results::BoundFormula{Expression::parseValue(*text), *text}, {}, {}, {}})};
  for (const auto& [name, text] : budget.at) {
    const auto value = Rational::parse(text);
    if (!value || !value->isInteger())
      throw InputError(fmt::format("`{}` must be an integer, not `{}`", name, text));
    rule.at[name] = *value;
  }
  return rule;
}

results::BudgetVerdict BudgetChecker::checkLimit(const Rule& rule, const Limit& allowed,
                                                 const std::string& subject,
                                                 const results::Function& function,
                                                 const std::vector<results::Input>& parameters) {
  std::vector<results::Input> inputs = results::withUnknownsAsInputs(function).inputs;
  inputs.insert(inputs.end(), parameters.begin(), parameters.end());
  Domain domain;
  addRanges(domain, inputs);
  const Point given = results::pointFor(inputs, rule.at);
  for (const auto& [id, value] : given) domain[id] = {value, value};
  // An unknown that the budget does not name may be infinite.
  std::set<std::string> named;
  allowed.ceiling.collectIds(named);
  const auto unnamed = std::ranges::find_if(function.unknowns, [&](const results::Unknown& unknown) {
    return !named.contains(unknown.id) && !given.contains(unknown.id);
  });
  results::Bound claims = claimsOf(function);
  if (unnamed != function.unknowns.end() && function.worstCase().open) claims.cases.pop_back();

  const Ceiling worst(claims);
  const Excess excess = comparer_.excess(worst, allowed.ceiling, domain);
  const std::string limit = allowed.text + (rule.at.empty() ? "" : " at " + results::toString(rule.at));
  if (excess.provedNone) return {rule.budget.place, true, "within " + limit};

  const std::string worstCase = results::worstCaseText(function.worstCase());
  std::string finding = fmt::format("has the worst case {}, which could not be proved to fit", worstCase);
  std::string advice;
  if (!function.worstCase().headline && unnamed != function.unknowns.end()) {
    finding = "has no worst case but " + worstCase;
    advice = fmt::format(" (`{}` needs a value under `unknowns` or `at`)", unnamed->source);
  } else if (worst.claims().empty()) {
    finding = "has no worst case";
  } else if (const auto& point = excess.witness) {
    const std::string where = point->empty() ? "" : " at " + results::toString(*point);
    const auto cost = worst.at(*point);
    finding = cost ? fmt::format("may cost {}{}, where {} is allowed", cost->toString(), where,
                                 allowed.ceiling.at(*point).value_or(0).toString())
                   : "has no worst case" + where;
    advice = hint(*point, allowed.ceiling, inputs);
  }
  return {rule.budget.place, false,
          fmt::format("{} {}; its budget is {}{}", subject, finding, limit, advice)};
}

std::vector<results::BudgetVerdict> BudgetChecker::check(const results::Function& function,
                                                         const std::vector<results::Input>& parameters) {
  std::vector<results::BudgetVerdict> verdicts;
  const std::string name = "`" + function.name + "`";
  for (Rule& rule : rules_) {
    if (!governs(rule.budget, function)) continue;
    if (rule.growth) verdicts.push_back(checkGrowth(rule.budget, *rule.growth, function));
    if (rule.limit) verdicts.push_back(checkLimit(rule, *rule.limit, name, function, parameters));
    rule.hasMatched |= rule.growth || rule.limit;
    for (const results::Loop& loop : function.loops) {
      if (!rule.perTurn || !loop.perTurn) continue;
      rule.hasMatched = true;
      const std::string turn = fmt::format("a turn of the loop on line {}", loop.place.line);
      results::BudgetVerdict& verdict =
          verdicts.emplace_back(checkLimit(rule, *rule.perTurn, "in " + name + ", " + turn,
                                           results::withCostOf(*loop.perTurn, function), parameters));
      if (verdict.holds) verdict.message = turn + " is " + verdict.message;
    }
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
