#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

/// The monomials from which a bound on some pieces is put together.
struct Basis {
  struct Element {
    /// A product of interval terms.
    Term monomial;
    /// Set for the lower-order terms of a polynomial, which may take either sign.
    bool isCorrection;
    /// Of two equally tight bounds, the one with the lesser sum of these reads better.
    int complexity;
  };

  std::vector<Element> elements;
  /// The arguments of the interval terms.
  std::vector<Term> arguments;
  unsigned degree = 0;
};

/// Arguments of interval terms that the pieces' values and regions suggest, the likeliest first.
std::vector<Term> candidateArguments(const std::vector<Piece>& pieces);

/// All pieces must have values.
Basis basisFor(const std::vector<Piece>& pieces, std::vector<Term> arguments);

} // namespace tickbound::envelope
