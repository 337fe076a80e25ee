#include "bounds/results/explanation.h"

#include "analyzer/ir/metric.h"
#include "bounds/results/evaluate.h"

#include <algorithm>

namespace tickbound::results {

std::vector<Input> inputsOfShares(const Function& function) {
  Function extra;
  extra.inputs = function.explanation.inputs;
  extra.unknowns = function.explanation.unknowns;
  std::vector<Input> inputs = withUnknownsAsInputs(function).inputs;
  std::ranges::move(withUnknownsAsInputs(extra).inputs, std::back_inserter(inputs));
  return inputs;
}

bool limitsParts(const std::string& metric) {
  const std::optional<Metric> known = Metric::parse(metric);
  return known && (known->countsIterations() || known->kind == Metric::Kind::Calls);
}

std::optional<Rational> worstFigure(const Function& function, const Point& at) {
  const Function closed = withUnknownsAsInputs(function);
  const Point point = pointFor(closed.inputs, at);
  const std::optional<Rational> figure = valueAt(function.worstCase(), Side::Upper, point);
  const std::optional<Rational> open = valueAt(closed.worstCase(), Side::Upper, point);
  return figure && open ? std::min(figure, open) : figure ? figure : open;
}

std::vector<std::optional<Rational>> figuresOfShares(const Function& function, const Report& report) {
  const Point point = pointFor(inputsOfShares(function), report.at);
  const bool isLimited = limitsParts(report.metric);
  std::vector<std::optional<Rational>> holders{worstFigure(function, report.at)};
  std::vector<std::optional<Rational>> figures;
  for (const Share& share : function.explanation.shares) {
    holders.resize(share.depth + 1);
    std::optional<Rational> figure = valueAt({share.value, {}, {}, {}}, Side::Upper, point);
    if (isLimited && holders.back() && (!figure || holders.back() < figure)) figure = holders.back();
    holders.push_back(figure);
    figures.push_back(figure);
  }
  return figures;
}

std::string toString(const Part& part) {
  if (part.name.empty()) return "the " + part.kind;
  if (part.name.starts_with('*')) return "the call through `" + part.name.substr(1) + "`";
  return (part.kind == "recursion" ? "the recursive call of `" : "the call of `") + part.name + "`";
}

const Part* lastOwnPart(const std::vector<Part>& chain) {
  if (chain.empty()) return nullptr;
  return &*std::find_if(chain.begin(), chain.end() - 1, [](const Part& part) { return part.kind != "loop"; });
}

std::string blameText(const std::vector<Part>& chain) {
  const Part* own = lastOwnPart(chain);
  if (own == nullptr) return {};
  const auto placed = [](const Part& part) { return toString(part) + " at " + toString(part.place); };
  return placed(*own) + (own == &chain.back() ? "" : ", and within it " + placed(chain.back()));
}

void addBlameToBudgets(Function& function) {
  for (BudgetVerdict& verdict : function.budgets)
    if (!verdict.holds && !function.explanation.leading.empty())
      verdict.message += "; the leading term comes from " + blameText(function.explanation.leading);
}

} // namespace tickbound::results
