#pragma once

#include "analyzer/smt/formula.h"

namespace tickbound::inline smt {

/// Linear facts that tie a monomial to its parts: exact for a positive part and a floor, for a product
/// its sign and a least size, and for a curve where it is flat and a line that it stays on one side of. A
/// `Query` sees each monomial as an unknown of its own plus these facts, so it never meets non-linear
/// arithmetic.
Formula linearFacts(const Monomial& monomial);

} // namespace tickbound::inline smt
