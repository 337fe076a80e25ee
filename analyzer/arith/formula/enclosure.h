#pragma once

#include "analyzer/arith/formula/expression.h"

namespace tickbound::inline arith {

/// Encloses the value: the two ends are equal unless a logarithm, a root or a fractional power makes it
/// irrational. Gives nothing if an input is missing, or the value is undefined or too large to write down.
std::optional<Range> evaluate(const Expression& value, const Point& point);

/// Whether the condition is certainly true.
bool holds(const Expression& condition, const Point& point);

} // namespace tickbound::inline arith
