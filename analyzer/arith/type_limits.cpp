#include "analyzer/arith/type_limits.h"

namespace tickbound::inline arith {

std::optional<unsigned> widthNear(const Rational& number) {
  for (const unsigned bits : {15U, 16U, 30U, 31U, 32U, 62U, 63U, 64U}) {
    // A wide limit may be off by the size of a buffer, and a narrow one only by a loop's first or last turn.
    const int reach = bits > 16 ? 1 << 17 : 3;
    if ((number - Rational(2).pow(bits)).abs() < reach) return bits;
  }
  return std::nullopt;
}

} // namespace tickbound::inline arith
