#pragma once

#include "measure/compiler_command.h"
#include "measure/plan.h"

namespace tickbound::measure {

/// Runs a compiler's command so that the code it makes has probes, and returns its exit status. The command
/// first runs as it is, which gives the build its own messages and dependency files. A file that cannot take
/// probes is left without, with a warning. Throws InputError if the compiler cannot be run.
int compileWithProbes(const Plan& plan, const Words& command, std::vector<Remark>& warnings);

/// One of the command's sources, preprocessed and with probes. Throws InputError with the reason.
std::string instrumentedCopy(const Plan& plan, const CompilerCommand& command, const std::string& source,
                             std::vector<Remark>& warnings);

} // namespace tickbound::measure
