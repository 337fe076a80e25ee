#pragma once

#include "analyzer/smt/template_polyhedron.h"

namespace tickbound::summary {

inline Rational weakestFactor() { return {10, 9}; }

/// The largest of the common factors above 1 for which the query's formula is proved to entail the claim. A
/// claim that holds for a factor should hold for all smaller ones.
std::optional<Rational> largestFactor(Query& query, const std::function<Formula(const Rational&)>& claim);

/// The smallest, for a claim that holds for all larger ones.
std::optional<Rational> smallestFactor(Query& query, const std::function<Formula(const Rational&)>& claim);

/// The limits on the offset c for which `larger + c` is `factor * (smaller + c)`. Both terms are
/// integer-valued.
Interval offsetsOf(Query& query, const Term& larger, const Term& smaller, const Rational& factor);

/// That `before + offset` is at least `factor * (after + offset)`.
struct Shrinking {
  Rational factor;
  /// Positive; a whole number if it is above 1.
  Rational offset;
};

/// For integer-valued terms that the query's formula keeps from being negative. Nothing if it has no model.
std::optional<Shrinking> shrinkingOf(Query& query, const Term& before, const Term& after);

/// A limit on k where `least * factor^(k - 1) <= size`, for an integer-valued `size`.
Term mostScalings(const Rational& factor, const Rational& least, const Term& size);

} // namespace tickbound::summary
