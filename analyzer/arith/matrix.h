#pragma once

#include "analyzer/arith/rational.h"

#include <vector>

namespace tickbound::inline arith {

/// By rows, of which there is at least one.
using Matrix = std::vector<std::vector<Rational>>;

/// Weights with which the other columns add up to the last. Nothing if they cannot.
std::optional<std::vector<Rational>> lastColumnFromOthers(const Matrix& matrix);

/// Throws std::domain_error if there is none.
Matrix inverseOf(const Matrix& square);

} // namespace tickbound::inline arith
