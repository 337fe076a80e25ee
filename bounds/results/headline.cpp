#include "bounds/results/headline.h"

#include "analyzer/arith/type_limits.h"
#include "bounds/results/report.h"

#include <algorithm>

namespace tickbound::results {

namespace {

bool hasTypeLimit(const Expression& formula) {
  return formula.kind() == Expression::Kind::Number ? isTypeLimit(formula.number())
                                                    : std::ranges::any_of(formula.operands(), hasTypeLimit);
}

} // namespace

std::string caseText(const Case& item) {
  return item.value.text +
         (item.when.expr == Expression::always() ? " for all inputs" : " when " + item.when.text);
}

const Case& mostTelling(const std::vector<Case>& cases) {
  return *std::ranges::min_element(cases, {}, [](const Case& item) {
    return std::tuple(item.value.expr.isConstant(), item.value.expr.isZero(), item.when.text.size());
  });
}

std::string growthLabel(const Bound& worstCase) {
  if (const auto& first = worstCase.headline) return first->growth + (first->when ? ", conditional" : "");
  if (worstCase.open)
    return worstCase.open->degree ? "open, of degree " + std::to_string(*worstCase.open->degree) : "open";
  return "no bound";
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
