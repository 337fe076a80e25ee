#pragma once

#include "bounds/open_bounds.h"

namespace tickbound::results {

/// The most characters of a headline, with its condition.
constexpr std::size_t longestHeadline = 160;

/// A caption of one line that is nowhere below the open bound. Unknowns of one kind that
/// play a like part become one, as in `cost(read|write)`, which stands for the larger. Their symbols start at
/// `first`.
std::string briefCaption(const bounds::OpenBound& open, Symbol first, const SymbolNames& labelOf,
                         const SymbolFilter& isUnsigned);

} // namespace tickbound::results
