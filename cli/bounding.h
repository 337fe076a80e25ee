#pragma once

#include "bounds/open_bounds.h"
#include "cli/console.h"
#include "driver/batches/encoded_batch.h"
#include "driver/cache.h"

namespace tickbound::cli {

struct Bounded {
  std::map<ProcedureId, bounds::FunctionBounds> bounds;
  std::map<ProcedureId, driver::SharedParcel> calleeSummaries;

  /// Nothing unless the procedure was summarised for its callers.
  [[nodiscard]] std::optional<std::vector<Remark>> obstaclesOfCallee(ProcedureId id) const;
};

/// Runs a schedule in workers. `cache` may be null.
Bounded boundInWorkers(const driver::WholeProgram& program, const driver::Schedule& schedule,
                       const driver::Cache* cache, const Options& options, Console& console);

/// Bounds the twins that `open` asks for, and adds them to it.
void boundTwins(const driver::WholeProgram& program, bounds::OpenBounds& open, const driver::Cache* cache,
                const Options& options, Console& console);

} // namespace tickbound::cli
