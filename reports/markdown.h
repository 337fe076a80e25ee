#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// GitHub's Markdown: broken budgets, a table of the functions, and the obstacles.
std::string toMarkdown(const results::Report& report);

// Whatever text goes into these stays text on one line.
namespace markdown {

using Row = std::vector<std::string>;

std::string code(std::string_view text);
/// Parts in backquotes become code.
std::string prose(std::string_view text);
std::string worstCaseCell(const results::Bound& bound);
/// Empty if there are no rows; otherwise it starts with a blank line.
std::string table(const Row& header, const std::vector<Row>& rows);

} // namespace markdown
} // namespace tickbound::reports
