#pragma once

#include "bounds/results/report.h"
#include "bounds/shares.h"

namespace tickbound::results {

/// Puts what the analysis found for a procedure into the user's terms.
Function describe(const Program& program, ProcedureId procedure, const bounds::FunctionBounds& bounds,
                  const std::optional<bounds::OpenBound>& open = {}, const bounds::Breakdown& breakdown = {});

/// All that the caller passes and a formula may name, whether a bound does or not.
std::vector<Input> parametersOf(const Program& program, ProcedureId procedure);

} // namespace tickbound::results
