#include "reports/markdown.h"

#include "bounds/results/evaluate.h"
#include "reports/terminal.h"
#include "reports/text.h"
#include "reports/verdicts.h"

#include <fmt/format.h>

namespace tickbound::reports {
namespace markdown {
namespace {

std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : printable(text)) {
    if (special.find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return result;
}

std::string line(const Row& row) {
  std::string text = "|";
  // A table is cut into cells first, so a bar needs its backslash even inside code.
  for (const std::string& item : row) text += " " + escaped(item, "|") + " |";
  return text + "\n";
}

} // namespace

std::string code(std::string_view text) {
  if (text.empty()) return {};
  std::string fence = "`";
  while (text.find(fence) != std::string_view::npos) fence += '`';
  const std::string_view padding = fence.size() > 1 ? " " : "";
  return fmt::format("{0}{1}{2}{1}{0}", fence, padding, printable(text));
}

std::string prose(std::string_view text) {
  const std::size_t open = text.find('`');
  const std::size_t close = open == std::string_view::npos ? open : text.find('`', open + 1);
  constexpr std::string_view special = "\\`*_[]<>&!#~$@";
  if (close == std::string_view::npos) return escaped(text, special);
  // Two code spans that touch would merge their fences.
  const std::string_view rest = text.substr(close + 1);
  return escaped(text.substr(0, open), special) + code(text.substr(open + 1, close - open - 1)) +
         (rest.starts_with('`') ? " " : "") + prose(rest);
}

std::string worstCaseCell(const results::Bound& bound) {
  return bound.shownFirst() ? code(results::worstCaseText(bound)) : results::worstCaseText(bound);
}

std::string table(const Row& header, const std::vector<Row>& rows) {
  if (rows.empty()) return {};
  std::string text = "\n" + line(header) + line(Row(header.size(), "---"));
  for (const Row& row : rows) text += line(row);
  return text;
}

} // namespace markdown

std::string toMarkdown(const results::Report& report) {
  using namespace markdown;
  Row header{"Function", "Growth", "Worst case", "Best case", "Place"};
  if (!report.at.empty()) header.insert(header.end() - 1, "Worst at " + code(results::toString(report.at)));
  std::vector<Row> functions;
  std::vector<Row> obstacles;
  std::string alarms;
  for (const Remark& error : report.errors)
    alarms += fmt::format("\n- **Error** {} {}", code(results::toString(error.place)), prose(error.message));
  for (const results::Function& function : report.functions) {
    const results::Bound& worst = function.worstCase();
    const results::Bound& best = function.bestCase();
    const std::string bestCase =
        best.formula || !best.cases.empty() ? code(results::boundText(best)) : results::boundText(best);
    Row& row =
        functions.emplace_back(Row{code(function.name),
                                   code(worst.headline ? worst.headline->growth
                                        : worst.open   ? "open"
                                                       : ""),
                                   worstCaseCell(worst), function.neverReturns ? "never returns" : bestCase});
    if (!report.at.empty()) {
      const auto value = results::valueAt(worst, Side::Upper, results::pointFor(function.inputs, report.at));
      row.push_back(value ? value->toString() : "");
    }
    row.push_back(code(results::toString(function.place)));
    for (const Remark& obstacle : function.obstacles)
      obstacles.push_back(
          {code(function.name), prose(obstacle.message), code(results::toString(obstacle.place))});
    for (const results::BudgetVerdict& verdict : function.budgets)
      if (!verdict.holds) alarms += "\n- **Over budget:** " + prose(verdict.message);
  }
  std::vector<Row> assertions;
  if (report.assertions)
    for (const results::Assertion& assertion : *report.assertions)
      assertions.push_back({code(results::toString(assertion.place)), code(assertion.function),
                            results::toString(assertion.verdict), prose(explanation(assertion))});
  return fmt::format("### {}\n\n{}.\n{}{}{}{}",
                     report.isOfAssertionsAlone() ? "Assertions" : "Bounds in " + code(report.metric),
                     summary(report), alarms.empty() ? "" : alarms + "\n", table(header, functions),
                     table({"Function", "Obstacle", "Place"}, obstacles),
                     table({"Assertion", "Function", "Verdict", "Why"}, assertions));
}

} // namespace tickbound::reports
