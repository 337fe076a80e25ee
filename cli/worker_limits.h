#pragma once

#include "cli/options.h"
#include "driver/workers.h"

namespace tickbound::cli {

/// The kind of obstacle that stands for a crash of the analysis.
constexpr std::string_view internalFaultKind = "internal-fault";

/// As many as the options allow, with their limits on time and memory.
driver::Workers workersFor(const Options& options);

/// The same for parsing, where a task is a whole file.
driver::Workers parsersFor(const Options& options);

Remark failureOfParser(const std::string& file, const driver::Outcome& outcome);

/// Why a worker did not finish its task on the procedure.
Remark failureOf(const Procedure& procedure, const driver::Outcome& outcome);
/// Its message starts so.
constexpr std::string_view failurePrefix = "the analysis of `";
bool isFailureOfWorker(const Remark& obstacle);

} // namespace tickbound::cli
