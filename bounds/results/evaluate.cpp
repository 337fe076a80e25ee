#include "bounds/results/evaluate.h"

#include <algorithm>

namespace tickbound::results {

Point pointFor(const std::vector<Input>& inputs, const Point& at) {
  Point point;
  std::set<std::string> ids;
  for (const Input& input : inputs) ids.insert(input.id);
  for (const Input& input : inputs) {
    auto given = at.find(input.id);
    // A hidden global's source is the name of the parameter that hides it.
    const bool isHidden = input.id == "global_" + input.source || ids.contains(input.source);
    if (given == at.end() && !isHidden) given = at.find(input.source);
    if (given != at.end() && input.admits(given->second)) point[input.id] = given->second;
  }
  return point;
}

std::optional<Rational> valueAt(const Bound& bound, Side side, const Point& point) {
  std::optional<Rational> best;
  const auto consider = [&](const BoundFormula& formula) {
    const std::optional<Range> value = evaluate(formula.expr, point);
    if (!value) return;
    const Rational figure = side == Side::Upper ? value->high.floor() : value->low.ceil();
    if (!best || (side == Side::Upper ? figure < *best : figure > *best)) best = figure;
  };
  if (bound.formula) consider(*bound.formula);
  for (const auto& [when, value] : bound.cases)
    if (holds(when.expr, point)) consider(value);
  return best;
}

std::string toString(const Point& point) {
  std::string text;
  for (const auto& [name, value] : point) text += (text.empty() ? "" : ", ") + name + "=" + value.toString();
  return text;
}

} // namespace tickbound::results
