#pragma once

#include "analyzer/envelope/piece.h"

namespace tickbound::envelope {

/// For two polynomials over interval terms, the one with the larger of each pair of coefficients.
Term aboveBoth(const Term& first, const Term& second);

/// The pieces as seen from the symbols that their values mention, without repeats. All must have values.
std::vector<Piece> essentialPieces(const std::vector<Piece>& pieces);

/// Whether to spend work on the constants of a bound, or to settle for its growth.
enum class Polish : std::uint8_t { Full, None };

/// A tight and simple polynomial over max(0, t), for t among `arguments`, and over the pieces' curves, proved
/// to be at least each piece's value on its region. The pieces must be essential ones, and there must be at
/// least one.
std::optional<Term> fitAbove(const std::vector<Piece>& pieces, const std::vector<Term>& arguments,
                             Polish polish = Polish::Full);

/// The same with arguments of its own choice. It falls back on a crude bound, and so always finds one.
Term fitAbove(const std::vector<Piece>& pieces, Polish polish = Polish::Full);

} // namespace tickbound::envelope
