#pragma once

#include "analyzer/shape/members.h"

// The points-to analysis cannot tell the members of a list's nodes apart, so it takes `p->count++` to change
// every link. These are the writes that may change one according to the declarations.
namespace tickbound::shape {

struct Write {
  pointsto::Region region;
  /// For a store to a pointer member, where that lies in its struct. Any other write may hit any byte.
  std::optional<Bytes> member = {};
  friend auto operator<=>(const Write&, const Write&) = default;
};
using Writes = FlatSet<Write>;

/// Of a store, or of an instruction that writes a block of bytes.
Writes writesOf(const Body& body, const code::Instruction& instruction);

/// Those that code with no body may make through the argument of a call, by its index among the operands.
Writes writesThroughArgument(const Body& body, const code::Instruction& call, std::size_t index);

/// A callee's, in the terms of its caller.
Writes imageOf(const Writes& writes, const Body& caller, const code::Instruction& call,
               const pointsto::Callee& callee);

/// All that a function makes. `ofCallee` gives those of the functions that it calls.
Writes writesOf(const Body& body, const std::function<const Writes&(pointsto::InstanceId)>& ofCallee);

} // namespace tickbound::shape
