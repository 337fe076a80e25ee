#pragma once

#include "measure/plan.h"

namespace tickbound::measure {

/// A preprocessed file with the runtime in front and probes in its functions. `dialect` holds the flags that
/// Clang needs to parse it. Throws InputError if Clang cannot start.
std::string instrumented(const Plan& plan, const std::string& preprocessed,
                         const std::vector<std::string>& dialect, std::vector<Remark>& warnings);

} // namespace tickbound::measure
