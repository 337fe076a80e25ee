#pragma once

#include "analyzer/arith/rational.h"

#include <vector>

// Algebraic and transcendental numbers, through FLINT and Arb.
namespace tickbound::inline arith {

/// A polynomial in one variable: its coefficients, the constant one first. The last is not zero.
using Univariate = std::vector<Rational>;

Univariate productOf(const Univariate& a, const Univariate& b);

/// The monic irreducible factors over the rationals, each with its multiplicity.
std::vector<std::pair<Univariate, unsigned>> factorsOf(const Univariate& polynomial);

/// The largest real root, if one is positive: exact if it is rational, and otherwise narrowly enclosed.
std::optional<Range> largestPositiveRoot(const Univariate& polynomial);

/// The nearest hundredths round an enclosure, which a reader takes in at once.
Range inHundredths(const Range& range);

/// Proved enclosures, which are exact where the result is a small whole number. The arguments are positive.
Range log2Of(const Rational& value);
Range squareRootOf(const Rational& value);
Range powerOf(const Rational& base, const Rational& exponent);

} // namespace tickbound::inline arith
