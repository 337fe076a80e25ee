#pragma once

#include "analyzer/frontend/link/link.h"
#include "analyzer/frontend/settings/stack_usage.h"

// Passes that write into linked code what its source does not show, in the order in which they run.
namespace tickbound::models {

/// What becomes of the bytes that the C library touches.
enum class LibraryBytes : std::uint8_t { Counted, ListedAsLeftOut, Ignored };

/// Whose calls are replaced by the model of an allocator, although they may have a body.
enum class Allocators : std::uint8_t { None, Configured, AlsoOfKernels };

/// Replaces calls of the C library, of allocators and of the names that tickbound knows by their effects,
/// and adds the configured costs.
void expandKnownCalls(code::Module& module, const frontend::Configurations& configurations,
                      LibraryBytes bytes, Allocators allocators, std::vector<Remark>& errors);

/// Repeats in its caller what a small helper computes, where a summary would lose the result: a constant
/// argument makes a mask or a divisor exact, and a pointer keeps its offset. The call stays, for its cost.
void repeatHelpers(code::Module& module);

/// Where a mask of one bit is held against a parameter, says how it lies to that one's lowest set bit.
void addLowestBits(code::Module& module);

/// Gives a call that passes constants to a function which allocates `length * size` bytes a copy of that
/// function in which the product is exact. A summary has no products.
void specialiseConstantSizes(code::Module& module);

/// GCC does not give back an array of variable length at the end of its block where that would take the
/// memory of an `alloca` with it.
void keepArraysBesideAlloca(code::Module& module);

/// Makes each function take its frame from the stack.
void addStackFrames(code::Module& module, const std::vector<frontend::StackUsage>& usage,
                    std::vector<Remark>& warnings);

} // namespace tickbound::models
