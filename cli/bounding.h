#pragma once

#include "cli/console.h"
#include "driver/batches/whole_program.h"
#include "driver/cache.h"

namespace tickbound::cli {

/// Runs a schedule in workers. `cache` may be null.
std::map<ProcedureId, bounds::FunctionBounds> boundInWorkers(const driver::WholeProgram& program,
                                                             const driver::Schedule& schedule,
                                                             const driver::Cache* cache,
                                                             const Options& options, Console& console);

} // namespace tickbound::cli
