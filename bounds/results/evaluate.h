#pragma once

#include "analyzer/arith/formula/enclosure.h"
#include "bounds/results/report.h"

namespace tickbound::results {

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
