#pragma once

#include "verification/search/dearest_run.h"

namespace tickbound::verification::search {

/// A C program that includes the function's file and makes the run. Nothing if no program can be sure to.
std::optional<std::string> cTestOf(const code::Module& module, code::FunctionId function, Run run,
                                   const std::string& metric);

} // namespace tickbound::verification::search
