#pragma once

#include "cli/options.h"

// The functions that the command line names. A name that fits none adds to `errors`.
namespace tickbound::cli {

/// Those of --function, or else all that are reported.
std::vector<ProcedureId> wantedProcedures(const Program& program, const Options& options,
                                          std::vector<Remark>& errors);

std::optional<ProcedureId> entryProcedure(const Program& program, const std::string& name,
                                          std::vector<Remark>& errors);

} // namespace tickbound::cli
