#pragma once

#include "analyzer/summary/procedures/summary.h"

// Path expressions and summaries as text, for people.
namespace tickbound::summary {

/// The path expression of the runs that return. Each star, and each part that is used twice, has a line of
/// its own.
std::string pathsOf(const Program& program, ProcedureId procedure);

std::string listingOf(const Program& program, ProcedureId procedure, const Summary& summary);

} // namespace tickbound::summary
