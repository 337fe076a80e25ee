#pragma once

#include "analyzer/pointsto/analysis.h"

namespace tickbound::lowering {

/// A function that the program gives to a library, which may keep it and run it during a later call.
struct KeptCallback {
  std::string callback;
  /// The library's function that is given it.
  std::string receiver;
};

/// The first in the program, whichever functions are to be bounded.
std::optional<KeptCallback> findKeptCallback(const code::Module& module, pointsto::Analysis& analysis);

} // namespace tickbound::lowering
