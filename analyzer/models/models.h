#pragma once

#include "analyzer/frontend/link/link.h"
#include "analyzer/frontend/settings/stack_usage.h"

// Passes that write into linked code what its source does not show, in the order in which they run.
namespace tickbound::models {

/// What becomes of the bytes that the C library touches.
enum class LibraryBytes : std::uint8_t { Counted, ListedAsLeftOut, Ignored };

/// Replaces calls of the C library, of allocators and of the names that tickbound knows by their effects,
/// and adds the configured costs.
void expandKnownCalls(code::Module& module, const frontend::Configurations& configurations,
                      LibraryBytes bytes, std::vector<Remark>& errors);

/// Repeats in its caller what a small helper computes, where a summary would lose the result: a constant
/// argument makes a mask or a divisor exact, and a pointer keeps its offset. The call stays, for its cost.
void repeatHelpers(code::Module& module);

/// Adds to each variable whose bits are used up one by one a counter of those that are left.
void addBitCounters(code::Module& module);

/// Where a mask of one bit is held against a parameter, says how it lies to that one's lowest set bit.
void addLowestBits(code::Module& module);

/// Makes each function take its frame from the stack.
void addStackFrames(code::Module& module, const std::vector<frontend::StackUsage>& usage);

} // namespace tickbound::models
