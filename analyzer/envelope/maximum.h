#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

/// A polynomial to be maximised over the integer points of a region. All monomials are plain symbols or
/// their products.
struct MaximumProblem {
  Term objective;
  /// Affine.
  Cube region;
  /// Further polynomials that are not negative there.
  std::vector<Term> sideConditions;
};

/// The envelope of the objective. Each symbol that is no input is pushed to the edge of the region on which
/// the objective is largest. Throws TooExpensive if that needs too many cases.
std::vector<Piece> maximize(const MaximumProblem& problem, const SymbolFilter& isInput);

} // namespace tickbound::envelope
