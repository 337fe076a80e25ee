#pragma once

#include "analyzer/summary/interprocedural/callee_summary.h"

namespace tickbound::summary {

/// A summary of a variant that takes no analysis: that of the procedure's own slice, with any values for the
/// outputs that only the variant keeps.
CalleeSummary widenedToVariant(const Program& program, CalleeSummary summary, ProcedureId ownSlice,
                               ProcedureId variant);

} // namespace tickbound::summary
