#pragma once

#include "bounds/results/expression.h"

namespace tickbound::results {

/// Encloses the value: the two ends are equal unless a logarithm, a root or a fractional power makes it
/// irrational. Gives nothing if an input is missing, or the value is undefined or too large to write down.
std::optional<Range> evaluate(const Expression& value, const Point& point);

/// Whether the condition is certainly true.
bool holds(const Expression& condition, const Point& point);

/// The values that `at` gives to the inputs, by id. A value outside its input's type is left
/// out, since the bounds say nothing there.
Point pointFor(const std::vector<Input>& inputs, const Point& at);

/// A bound that is to be evaluated at many points.
class ParsedBound {
public:
  explicit ParsedBound(const Bound& bound);

  /// The best of its formula and the cases that apply, rounded inward as costs are integers.
  [[nodiscard]] std::optional<Rational> valueAt(Side side, const Point& point) const;

private:
  /// Each condition, if there is one, with its formula.
  std::vector<std::pair<std::optional<Expression>, Expression>> cases_;
};

inline std::optional<Rational> valueAt(const Bound& bound, Side side, const Point& point) {
  return ParsedBound(bound).valueAt(side, point);
}

/// "m=8, n=1000"
std::string toString(const Point& point);

} // namespace tickbound::results
