#pragma once

#include "analyzer/arith/term.h"

namespace tickbound::bounds {

/// The formula, and then ever plainer ones of the same degree that are nowhere below it.
std::vector<Term> withRelaxations(const Term& formula, const SymbolFilter& isUnsigned);

/// An upper bound that fits on a line: the formula itself if it does, or else one of the same degree that is
/// nowhere below it. `isUnsigned` accepts the inputs that cannot be negative.
Term relaxedToFit(const Term& formula, const SymbolFilter& isUnsigned);

/// Writes `5*size/16 + 190` for `5|[30,size]|/16 + 190`: takes constants out of the interval terms of
/// unsigned inputs where that loses nothing, or little beside the formula's own constant.
Term withoutOffsets(const Term& formula, const SymbolFilter& isUnsigned);

} // namespace tickbound::bounds
