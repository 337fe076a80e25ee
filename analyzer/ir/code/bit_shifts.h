#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::inline ir::code {

/// C leaves it undefined to shift a bit into the sign, yet `byte << 24` and `(x << 4) >> 4` are everywhere,
/// and GCC and Clang give them their meaning in two's complement. Marks as wrapping the signed shifts that
/// build a pattern of bits. The others are multiplications, as in `for (i = 1; i < n; i <<= 1)`.
void markBitShifts(Function& function);

} // namespace tickbound::inline ir::code
