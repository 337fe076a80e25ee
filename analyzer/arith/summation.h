#pragma once

#include "analyzer/arith/term.h"

// Polynomials in one symbol, which must not occur inside a positive part or a floor.
namespace tickbound::inline arith {

/// The coefficients a0, a1, ... with term = a0 + a1*C(symbol, 1) + a2*C(symbol, 2) + ...
std::vector<Term> binomialCoefficients(const Term& term, Symbol symbol);

/// The sum of `term` over index = 0 .. n - 1, with n written as `index` again.
Term sumBelow(const Term& term, Symbol index);

Term derivative(const Term& term, Symbol symbol);

} // namespace tickbound::inline arith
