#pragma once

#include "analyzer/envelope/basis.h"
#include "analyzer/envelope/samples.h"

namespace tickbound::envelope {

/// Which signs the leading coefficients may take. One sign for all reads as people expect.
enum class Signs : std::uint8_t { Positive, Negative, Either };

/// A combination of the basis that is proved to be at least each piece's value on its region. Of those that
/// a linear program can reach, it has the least weighted sum over the samples, and then the simplest form.
std::optional<Term> leastCombination(const std::vector<Piece>& pieces, const Basis& basis, Signs signs,
                                     const std::vector<Sample>& samples);

} // namespace tickbound::envelope
