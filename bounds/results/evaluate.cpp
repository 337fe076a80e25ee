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

ParsedBound::ParsedBound(const Bound& bound) {
  if (bound.formula) cases_.emplace_back(std::nullopt, Expression::parseValue(bound.formula->expr));
  for (const auto& [when, value] : bound.cases)
    cases_.emplace_back(Expression::parseCondition(when.expr), Expression::parseValue(value.expr));
}

std::optional<Rational> ParsedBound::valueAt(Side side, const Point& point) const {
  std::optional<Rational> best;
  for (const auto& [when, formula] : cases_) {
    const auto value = !when || holds(*when, point) ? evaluate(formula, point) : std::nullopt;
    if (!value) continue;
    const Rational figure = side == Side::Upper ? value->high.floor() : value->low.ceil();
    if (!best || (side == Side::Upper ? figure < *best : figure > *best)) best = figure;
  }
  return best;
}

std::string toString(const Point& point) {
  std::string text;
  for (const auto& [name, value] : point) text += (text.empty() ? "" : ", ") + name + "=" + value.toString();
  return text;
}

} // namespace tickbound::results
