#pragma once

#include "bounds/results/report.h"

namespace tickbound::reports {

/// GitHub's Markdown: broken budgets, a table of the functions, and the ranked obstacles.
std::string toMarkdown(const results::Report& report);

// Whatever text goes into these stays text on one line.
namespace markdown {

using Row = std::vector<std::string>;

std::string code(std::string_view text);
/// Parts in backquotes become code.
std::string prose(std::string_view text);
std::string worstCaseCell(const results::Bound& bound);

/// A text that fits a comment on GitHub. Its lists and tables lose their last lines if need be, and say so.
class Comment {
public:
  explicit Comment(std::string opening) : opening_(std::move(opening)) {}

  /// These add nothing if there are no items. `noun` names one.
  void addList(const std::vector<std::string>& items, const std::string& noun);
  void addTable(const Row& header, const std::vector<Row>& rows, const std::string& noun);
  [[nodiscard]] std::string text() const;

private:
  struct Section {
    std::string head;
    std::vector<std::string> lines;
    std::string noun;

    [[nodiscard]] std::string within(std::size_t room) const;
  };

  std::string opening_;
  std::vector<Section> sections_;
};

} // namespace markdown
} // namespace tickbound::reports
