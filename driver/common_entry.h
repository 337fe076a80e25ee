#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::driver {

/// The procedure that the figures in context start from. For several starts, it adds one that calls any of
/// them. A task starts later than the program does, so the globals may have any values by then.
ProcedureId commonEntry(Program& program, const std::vector<ProcedureId>& entries,
                        const std::vector<ProcedureId>& tasks);

} // namespace tickbound::driver
