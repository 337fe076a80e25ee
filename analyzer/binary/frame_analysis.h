#pragma once

#include "analyzer/binary/machine_state.h"

#include <functional>

namespace tickbound::binary {

/// What one routine does, before its callees have numbers.
struct FrameFacts {
  struct Call {
    std::int64_t depth = 0;
    /// A constant or an import.
    Value target;
    std::vector<Value> arguments;
  };
  /// Without names and calls.
  Routine routine;
  std::vector<Call> calls;
  /// Of functions, as it puts them into registers.
  std::vector<Value> addresses;
};

/// Follows the stack pointer along all paths from an address, by abstract interpretation. `mayReturn` says
/// whether a call of an address does.
FrameFacts analyzeFrame(const Image& image, const Disassembly& code, Address entry,
                        const std::vector<Value>& arguments, const std::function<bool(Address)>& mayReturn);

} // namespace tickbound::binary
