#pragma once

#include "analyzer/frontend/memory/instance.h"

// Inputs are named as users write them: `b->length`, `strlen(s)`, `end - p`.
namespace tickbound {

/// A variable for the value of a cell on entry. It has no `source` if C has no expression for that.
Variable variableFor(const memory::Instance& instance, const memory::Cell& cell);

/// A variable for the number of elements between an anchored input and its base.
Variable variableFor(const memory::Instance& instance, memory::RegionId region, const memory::Anchor& anchor);

/// How messages speak of a region.
std::string describe(const memory::Instance& instance, memory::RegionId region);

} // namespace tickbound
