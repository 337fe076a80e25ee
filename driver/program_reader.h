#pragma once

#include "analyzer/frontend/frontend.h"
#include "analyzer/lowering/checks.h"
#include "analyzer/lowering/lowering.h"

namespace tickbound::driver {

/// The files that could be read, as one module with the library's models in place.
struct LinkedProgram : frontend::ParsedSources {
  /// The one requested; else `ticks` if the input calls `tick`, and `iterations` if not.
  Metric metric = {};
  /// Whether that counts the calls through a pointer.
  bool countsPointerCalls = false;
  /// With `marksChecks`.
  std::shared_ptr<const lowering::CheckedCode> code = {};

  /// A verdict on an assertion does not rest on `confined-callback`.
  [[nodiscard]] bool confinesCallbacks() const { return code == nullptr; }
};

/// Prints nothing, and takes time about linear in the size of the sources.
LinkedProgram linked(frontend::ParsedSources sources, const frontend::FrontendRequest& request);

/// Lowers the roots and what they call. The errors and warnings are those of `input` too.
lowering::Lowered lowered(const LinkedProgram& input, const std::vector<code::FunctionId>& roots,
                          const Progress& progress);

} // namespace tickbound::driver
