#pragma once

#include "analyzer/frontend/frontend.h"
#include "analyzer/lowering/checks.h"

namespace tickbound::driver {

struct LoweredProgram {
  /// The files that could be read, as one program.
  Program program;
  /// Missing or unparsable files and faults in the configuration; each spares the rest.
  std::vector<Remark> errors;
  /// What was left out, had no effect, or had to be assumed.
  std::vector<Remark> warnings;
  /// Those of all the configuration files that were read.
  std::vector<CostBudget> budgets;
  /// With `marksChecks`.
  std::shared_ptr<const lowering::CheckedCode> code;
};

/// Parses C sources, links them, and lowers them to a program over integers. Prints nothing. `inspect` is
/// shown the code that is about to be lowered.
LoweredProgram readProgram(const frontend::FrontendRequest& request,
                           const frontend::ParseRunner& runner = nullptr,
                           const std::function<void(const code::Module&)>& inspect = nullptr);

} // namespace tickbound::driver
