#include "bounds/results/headline.h"

#include "analyzer/arith/type_limits.h"
#include "bounds/results/evaluate.h"

#include <algorithm>

namespace tickbound::results {

namespace {

bool hasTypeLimit(const Expression& formula) {
  return formula.kind() == Expression::Kind::Number ? isTypeLimit(formula.number())
                                                    : std::ranges::any_of(formula.operands(), hasTypeLimit);
}

/// As `n <= INT_MAX` does, and `n <= 2` does not.
bool holdsForLargeInputs(const Case& item) {
  constexpr int large = 1000;
  std::set<std::string> ids;
  item.when.expr.collectIds(ids);
  Point point;
  for (const std::string& id : ids) point[id] = large;
  return valueAt({{}, {}, {}, {{item.when, {}}}}, Side::Upper, point).has_value();
}

} // namespace

std::string caseText(const Case& item) {
  return item.value.text +
         (item.when.expr == Expression::always() ? " for all inputs" : " when " + item.when.text);
}

const Case& mostTelling(const std::vector<Case>& cases) {
  return *std::ranges::min_element(cases, {}, [](const Case& item) {
    return std::tuple(item.value.expr.isConstant(), item.value.expr.isZero(), !holdsForLargeInputs(item),
                      item.when.text.size());
  });
}

std::string growthLabel(const Bound& worstCase) {
  if (const auto& first = worstCase.headline) return first->growth + (first->when ? ", conditional" : "");
  const std::optional<Headline> open = worstCase.shownFirst();
  if (!open) return "no bound";
  return "open" + (open->degree ? ", of degree " + std::to_string(*open->degree) : "") +
         (open->when ? ", conditional" : "");
}

bool restsOnTypeWidth(const BoundFormula& formula) { return hasTypeLimit(formula.expr); }

std::string worstCaseText(const Bound& worstCase) {
  if (const auto& first = worstCase.shownFirst())
    return first->value.text + (first->when ? " when " + first->when->text : "");
  return worstCase.formula ? "none but the width of a type" : "none found";
}

std::string boundText(const Bound& bound) {
  if (bound.formula) return bound.formula->text;
  return bound.cases.empty() ? "none found" : caseText(mostTelling(bound.cases));
}

} // namespace tickbound::results
