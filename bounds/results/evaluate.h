#pragma once

#include "analyzer/arith/formula/enclosure.h"
#include "bounds/results/report.h"

namespace tickbound::results {

/// The values that `at` gives to the inputs, by id. A value outside its input's type is left
/// out, since the bounds say nothing there.
Point pointFor(const std::vector<Input>& inputs, const Point& at);

/// The best of its formula and the cases that apply, rounded inward as costs are integers.
std::optional<Rational> valueAt(const Bound& bound, Side side, const Point& point);

/// "m=8, n=1000"
std::string toString(const Point& point);

} // namespace tickbound::results
