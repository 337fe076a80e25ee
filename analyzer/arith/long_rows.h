#pragma once

#include "analyzer/arith/rational.h"

#include <span>
#include <vector>

namespace tickbound::inline arith {

/// For integers whose products FLINT must hold, where each single operation would convert its operands.
/// Sets `row` to `weight * row + otherWeight * other`, without a common factor. Returns the lengths in bits
/// that its entries other than 0 had before that was divided out.
std::vector<unsigned> combineLongRows(std::span<Rational> row, const Rational& weight,
                                      std::span<const Rational> other, const Rational& otherWeight);

} // namespace tickbound::inline arith
