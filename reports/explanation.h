#pragma once

#include "bounds/results/report.h"
#include "reports/terminal.h"
#include "reports/text.h"

namespace tickbound::reports {

/// For each function, the lines of its leading term and the tree of its shares.
std::string explanationText(const results::Report& report, const TextOptions& options);

/// The input of flamegraph.pl and speedscope. Throws InputError if a share has no figure at the report's
/// inputs.
std::string toFoldedStacks(const results::Report& report);

/// The C test of the one function's worst input. Throws InputError if there is none.
std::string testOfWorstInput(const results::Report& report);

/// A row for each part of a chain, with its source line, under the label. Empty for no parts.
std::string quotedParts(const std::vector<results::Part>& chain, std::string_view label, Terminal& terminal);

} // namespace tickbound::reports
