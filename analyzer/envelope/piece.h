#pragma once

#include "analyzer/polyhedra/polyhedron.h"

// An envelope says how large a term can get under a formula, as a function of some of its symbols, the
// inputs. It is a list of pieces: each model's inputs lie in some piece whose value is at least the term's.
namespace tickbound::envelope {

struct Piece {
  /// Affine, over the inputs.
  Cube region;
  /// A polynomial over the inputs and over curves of them; nothing if no limit was found.
  std::optional<Term> value;
};

bool areAllBounded(const std::vector<Piece>& pieces);

/// The value of a polynomial, with or without positive parts, at a point given as a `Generator`'s
/// coordinates.
Rational valueAt(const Term& term, const Term& point);

/// The value at a point far out in the cube, where growth outweighs constants. Zero if the cube is empty.
Rational valueFarOut(const Term& term, const Cube& region);

/// Such a point, with a value for each of the symbols, beyond which the width of a type sets no limit.
Term pointFarOut(Cube region, const SymbolSet& symbols);

} // namespace tickbound::envelope
