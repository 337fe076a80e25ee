#pragma once

#include "analyzer/shape/layout.h"

// Inputs are named as users write them: `b->length`, `strlen(s)`, `end - p`.
namespace tickbound::lowering {

/// A variable for the value of a cell on entry. It has no `source` if C has no expression for that.
Variable variableFor(const pointsto::Instance& instance, const pointsto::Cell& cell);

/// A variable for the number of elements between an anchored input and its base.
Variable variableFor(const pointsto::Instance& instance, pointsto::Region region,
                     const pointsto::Anchor& anchor);

/// A variable for the size of a root on entry.
Variable variableFor(const pointsto::Instance& instance, const shape::Structure& structure,
                     const shape::Place& root);

/// How messages speak of a region.
std::string describe(const pointsto::Instance& instance, pointsto::Region region);

/// Of the length of a string, and of the size of a linked structure.
inline std::optional<Range> sizeRange() { return code::Scalar::integer(63, false).range(); }

/// For an array of strings.
Variable longestStringVariable(const pointsto::Instance& instance, pointsto::Region table);

} // namespace tickbound::lowering
