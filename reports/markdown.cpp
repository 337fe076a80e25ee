#include "reports/markdown.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/explanation.h"
#include "bounds/results/root_causes.h"
#include "reports/overview.h"
#include "reports/terminal.h"
#include "reports/text.h"
#include "reports/verdicts.h"

#include <algorithm>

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

void Comment::addList(const std::vector<std::string>& items, const std::string& noun) {
  if (items.empty()) return;
  Section& section = sections_.emplace_back(Section{"\n", {}, noun});
  for (const std::string& item : items) section.lines.push_back("- " + item + "\n");
}

void Comment::addTable(const Row& header, const std::vector<Row>& rows, const std::string& noun) {
  if (rows.empty()) return;
  Section& section =
      sections_.emplace_back(Section{"\n" + line(header) + line(Row(header.size(), "---")), {}, noun});
  std::ranges::transform(rows, std::back_inserter(section.lines), line);
}

std::string Comment::Section::within(std::size_t room) const {
  std::string text = fmt::format("{}{}", head, fmt::join(lines, ""));
  for (std::size_t cut = 0, end = text.size(); text.size() > room && cut < lines.size();) {
    end -= lines[lines.size() - ++cut].size();
    text.resize(cut == lines.size() ? 0 : end);
    text += fmt::format("\nLeft out for lack of room: {}. The JSON report has all.\n", counted(cut, noun));
  }
  return text;
}

std::string Comment::text() const {
  // GitHub counts characters, of which there are no more than bytes.
  constexpr std::size_t longest = 65536;
  // The shortest sections choose first, and leave to the others what they do not need.
  std::multimap<std::size_t, std::size_t> bySize;
  for (std::size_t index = 0; index < sections_.size(); ++index)
    bySize.emplace(sections_[index].within(SIZE_MAX).size(), index);
  std::vector<std::string> texts(sections_.size());
  std::size_t room = longest - std::min(longest, opening_.size());
  for (std::size_t left = texts.size(); const auto& [size, index] : bySize) {
    texts[index] = sections_[index].within(room / left--);
    room -= std::min(room, texts[index].size());
  }
  return fmt::format("{}{}", opening_, fmt::join(texts, ""));
}

} // namespace markdown

namespace {

using namespace markdown;

/// The dearest come first in a project, since the table may be cut.
std::vector<const results::Function*> inOrderOfInterest(const results::Report& report) {
  std::vector<const results::Function*> functions;
  if (isProject(report)) functions = results::dearestFunctions(report);
  const std::set dearest(functions.begin(), functions.end());
  for (const results::Function& function : report.functions)
    if (!dearest.contains(&function)) functions.push_back(&function);
  return functions;
}

void addFunctions(Comment& comment, const results::Report& report) {
  Row header{"Function", "Growth", "Worst case", "Best case", "Place"};
  if (!report.at.empty()) header.insert(header.end() - 1, "Worst at " + code(results::toString(report.at)));
  std::vector<Row> rows;
  for (const results::Function* function : inOrderOfInterest(report)) {
    const results::Bound& worst = function->worstCase();
    const results::Bound& best = function->bestCase();
    const std::string growth = worst.headline ? worst.headline->growth : worst.open ? "open" : "";
    const std::string bestCase =
        best.formula || !best.cases.empty() ? code(results::boundText(best)) : results::boundText(best);
    Row& row = rows.emplace_back(Row{code(function->name), code(growth), worstCaseCell(worst),
                                     function->neverReturns ? "never returns" : bestCase});
    if (!report.at.empty()) {
      const auto value = results::worstFigure(*function, report.at);
      row.push_back(value ? value->toString() : "");
    }
    row.push_back(code(results::toString(function->place)));
  }
  comment.addTable(header, rows, "function");
}

void addAssertions(Comment& comment, std::vector<results::Assertion> assertions) {
  std::ranges::stable_sort(assertions, std::greater(), &results::Assertion::verdict);
  std::vector<Row> rows;
  for (const results::Assertion& assertion : assertions)
    rows.push_back({code(results::toString(assertion.place)), code(assertion.function),
                    results::toString(assertion.verdict), prose(explanation(assertion))});
  comment.addTable({"Assertion", "Function", "Verdict", "Why"}, rows, "assertion");
}

} // namespace

std::string toMarkdown(const results::Report& report) {
  Comment comment(fmt::format(
      "### {}\n\n{}.\n", report.isOfAssertionsAlone() ? "Assertions" : "Bounds in " + code(report.metric),
      summary(report)));
  std::vector<std::string> alarms;
  for (const Remark& error : report.errors)
    alarms.push_back(
        fmt::format("**Error** {} {}", code(results::toString(error.place)), prose(error.message)));
  for (const results::Function& function : report.functions)
    for (const results::BudgetVerdict& verdict : function.budgets)
      if (!verdict.holds) alarms.push_back("**Over budget:** " + prose(verdict.message));
  comment.addList(alarms, "error");
  addFunctions(comment, report);
  std::vector<Row> obstacles;
  for (const results::RootCause& cause : results::rankedCauses(report))
    obstacles.push_back({code(cause.function), prose(cause.obstacle.message),
                         code(results::toString(cause.obstacle.place)),
                         std::to_string(cause.blocked.size())});
  comment.addTable({"Function", "Obstacle", "Place", "Functions blocked"}, obstacles, "obstacle");
  if (report.assertions) addAssertions(comment, *report.assertions);
  return comment.text();
}

} // namespace tickbound::reports
