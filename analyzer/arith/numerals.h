#pragma once

#include "analyzer/arith/rational.h"

namespace tickbound::inline arith {

/// Reads "12" or "1.585".
std::optional<Rational> parseDecimal(std::string digits);

/// Writes each number in a formula in plain decimal digits: 0x400, 1_024 and 1K all become 1024. The suffixes
/// K, M and G, alone or as in KiB, are powers of 1024. Anything else stays as it is.
std::string withPlainNumbers(std::string_view formula);

} // namespace tickbound::inline arith
