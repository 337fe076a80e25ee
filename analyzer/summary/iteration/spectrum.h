#pragma once

#include "analyzer/summary/iteration/polynomial_map.h"

namespace tickbound::summary {

/// A limit on the turns of a loop, from one of its conditions whose recurrence has irrational or complex
/// eigenvalues, and so no closed form over the rationals.
std::optional<Term> turnsBySpectrum(LoopBody& body, const PolynomialMap& map);

} // namespace tickbound::summary
