#pragma once

#include "analyzer/binary/executable.h"

namespace tickbound::binary {

/// What an instruction may do, in any state.
struct Passage {
  /// The most stack that it uses.
  std::int64_t bytes = 0;
  /// Where it goes without making a call.
  std::set<Address> successors;
  bool calls = false;
  /// Whether it may return or stop without one.
  bool ends = false;
};

/// The most stack of a run that makes no call, unless it stays in a loop from which a call would follow. With
/// shrink-wrapping, such a run returns before the prologue.
std::int64_t bytesWithoutCalls(const std::map<Address, Passage>& code, Address entry);

} // namespace tickbound::binary
