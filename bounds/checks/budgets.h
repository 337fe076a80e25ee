#pragma once

#include "analyzer/arith/formula/growth_rank.h"
#include "analyzer/ir/cost_budget.h"
#include "bounds/checks/comparison.h"

namespace tickbound::checks {

/// Holds worst cases against the budgets of the configuration.
class BudgetChecker {
public:
  /// Keeps the budgets that apply under the metric, and adds an error for each malformed one.
  BudgetChecker(const std::vector<CostBudget>& budgets, const std::string& metric, const Program& program,
                std::vector<Remark>& errors);

  /// `parameters` gives the ranges of inputs that a limit may name although the bounds do not.
  std::vector<results::BudgetVerdict> check(const results::Function& function,
                                            const std::vector<results::Input>& parameters);

  /// The budgets that no function has matched so far.
  [[nodiscard]] std::vector<CostBudget> unmatched() const;
  /// The other metrics that budgets name, with the count of those budgets.
  [[nodiscard]] const std::map<std::string, std::size_t>& unchecked() const { return unchecked_; }

private:
  struct Limit {
    std::string text;
    Ceiling ceiling;
  };
  struct Rule {
    CostBudget budget;
    std::optional<GrowthRank> growth;
    std::optional<Limit> limit, perTurn;
    Point at;
    bool hasMatched = false;
  };

  static Rule parse(const CostBudget& budget, const std::set<std::string>& inputs);
  results::BudgetVerdict checkLimit(const Rule& rule, const Limit& allowed, const std::string& subject,
                                    const results::Function& function,
                                    const std::vector<results::Input>& parameters);

  std::vector<Rule> rules_;
  std::map<std::string, std::size_t> unchecked_;
  Comparer comparer_;
};

} // namespace tickbound::checks
