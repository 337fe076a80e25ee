#include "bounds/results/headline.h"

#include "bounds/results/report.h"

#include <algorithm>

namespace tickbound::results {

std::string caseText(const Case& item) {
  return item.value.text + (item.when.expr == "0 == 0" ? " for all inputs" : " when " + item.when.text);
}

const Case& mostTelling(const std::vector<Case>& cases) {
  return *std::ranges::min_element(cases, {}, [](const Case& item) {
    std::set<std::string> ids;
    Expression::parseValue(item.value.expr).collectIds(ids);
    return std::tuple(ids.empty(), item.value.expr == "0", item.when.text.size());
  });
}

std::string headline(const Bound& bound) {
  if (bound.formula) return bound.formula->text;
  return bound.cases.empty() ? "none found" : caseText(mostTelling(bound.cases));
}

} // namespace tickbound::results
