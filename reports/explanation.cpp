#include "reports/explanation.h"

#include "bounds/results/evaluate.h"
#include "bounds/results/explanation.h"
#include "bounds/results/headline.h"
#include "reports/obstacle_lister.h"
#include "reports/verdicts.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

/// Of the parts that one part holds.
constexpr std::size_t mostShown = 6;

std::string labelOf(const results::Part& part) {
  return (part.name.empty() ? part.kind : part.name) + " " + results::toString(part.place);
}

std::string arrowTo(const std::optional<Rational>& figure, const std::string& formula) {
  return figure && figure->toString() != formula ? "  ->  " + figure->toString() : "";
}

std::string treeText(const results::Function& function, const results::Report& report,
                     const Terminal& terminal) {
  const std::vector<results::Share>& shares = function.explanation.shares;
  const std::vector<std::optional<Rational>> figures = results::figuresOfShares(function, report);
  std::string text;
  // For each level that is open, the parts met there.
  std::vector<std::size_t> counts;
  const auto closeLevelsBelow = [&](std::size_t depth) {
    for (; counts.size() > depth; counts.pop_back())
      if (counts.back() > mostShown)
        text += fmt::format(
            "{:{}}{}\n", "", 2 + (2 * counts.size()),
            terminal.paint(Ink::Faint,
                           "and " + counted(counts.back() - mostShown, "lesser part") + "  (--format json)"));
  };
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const auto& [part, depth, value] = shares[index];
    if (depth >= counts.size() && !counts.empty() && counts.back() > mostShown) continue;
    closeLevelsBelow(depth + 1);
    counts.resize(depth + 1);
    if (++counts.back() > mostShown) continue;
    text += fmt::format("{:{}}{} {}  <= {}{}\n", "", 4 + (2 * depth),
                        terminal.paint(Ink::Bold, part.name.empty() ? part.kind : part.name),
                        terminal.paint(Ink::Faint, results::toString(part.place)),
                        terminal.paint(Ink::Plain, value.text),
                        report.at.empty() ? "" : arrowTo(figures[index], value.text));
  }
  closeLevelsBelow(0);
  return text;
}

/// The inputs of a share that `--at` lacks, as the user would write them.
std::vector<std::string> missingInputs(const results::Function& function, const results::Share& share,
                                       const Point& at) {
  const std::vector<results::Input> inputs = results::inputsOfShares(function);
  const Point point = results::pointFor(inputs, at);
  std::set<std::string> ids;
  share.value.expr.collectIds(ids);
  std::vector<std::string> missing;
  for (const results::Input& input : inputs)
    if (ids.contains(input.id) && !point.contains(input.id)) missing.push_back(input.source);
  return missing;
}

std::string foldedStacksOf(const results::Function& function, const results::Report& report) {
  const std::vector<results::Share>& shares = function.explanation.shares;
  const std::vector<std::optional<Rational>> figures = results::figuresOfShares(function, report);
  const auto frame = [](const std::string& label) {
    std::string text = printable(label);
    std::ranges::replace(text, ';', ',');
    return text;
  };
  // A line gives what a frame spends outside its children.
  std::vector<std::pair<std::string, Rational>> lines;
  std::vector<std::size_t> holders;
  for (std::size_t index = 0; index < shares.size(); ++index) {
    if (!figures[index])
      throw InputError(
          fmt::format("folded stacks need numbers, and {} at {} has none; give --at a value for `{}`",
                      results::toString(shares[index].part), results::toString(shares[index].part.place),
                      fmt::join(missingInputs(function, shares[index], report.at), "`, `")));
    holders.resize(shares[index].depth);
    if (!holders.empty()) lines[holders.back()].second -= *figures[index];
    lines.emplace_back((holders.empty() ? frame(function.name) : lines[holders.back()].first) + ";" +
                           frame(labelOf(shares[index].part)),
                       *figures[index]);
    holders.push_back(index);
  }
  std::string text;
  for (const auto& [stack, own] : lines)
    if (own > 0) text += stack + " " + own.toString() + "\n";
  return text;
}

std::string worstInputText(const results::WorstInput& found, const Terminal& terminal) {
  const Rational gap = found.bound - found.cost;
  const std::string verdict =
      gap.isZero() ? "the worst case is reached"
      : gap > 0    ? gap.toString() + " below the worst case"
                   : "above the worst case, so it breaks an assumption or tickbound is at fault";
  return fmt::format("  dearest run {}: {}\n{}", found.cost.toString(),
                     terminal.paint(gap.isZero() ? Ink::Green : Ink::Yellow, verdict),
                     found.choices.empty()
                         ? ""
                         : "    with " + terminal.paint(Ink::Plain, choicesText(found.choices)) + "\n");
}

} // namespace

std::string testOfWorstInput(const results::Report& report) {
  if (report.functions.size() != 1)
    throw InputError("--format c writes the test of one function; choose one, as in FILE:NAME");
  const std::optional<results::WorstInput>& found = report.functions.front().explanation.worstInput;
  if (!found) throw InputError("no run was found, so there is no test");
  if (!found->test)
    throw InputError(
        "a test cannot make the run that was found: it takes a struct by value, or reads memory that is "
        "volatile, uninitialised or without a name; --worst-input shows it");
  return *found->test;
}

std::string quotedParts(const std::vector<results::Part>& chain, std::string_view label, Terminal& terminal) {
  if (chain.empty()) return {};
  std::string text = fmt::format("  {}\n", label);
  for (const results::Part& part : chain) {
    text += fmt::format("    {}: {}\n", terminal.paint(Ink::Bold, results::toString(part.place)),
                        terminal.paint(Ink::Plain, results::toString(part)));
    const SourcePlace line{part.place.file, part.place.line, 0};
    const results::Part* next = &part == &chain.back() ? nullptr : std::next(&part);
    if (next == nullptr || next->place.file != line.file || next->place.line != line.line)
      text += terminal.excerpt(line, "    ");
  }
  return text;
}

std::string explanationText(const results::Report& report, const TextOptions& options) {
  Terminal terminal(options.hasColour);
  ObstacleLister obstacles(report, options.showsObstacles);
  std::string text =
      terminal.paint(Ink::Faint, "metric: " + report.metric +
                                     (report.at.empty() ? "" : ", at " + results::toString(report.at))) +
      "\n";
  for (const results::Function& function : report.functions) {
    const std::string worst = results::worstCaseText(function.worstCase());
    text += fmt::format("\n{}  {}  {}\n  worst case  {}{}\n", terminal.paint(Ink::Bold, function.name),
                        terminal.paint(Ink::Plain, results::growthLabel(function.worstCase())),
                        terminal.paint(Ink::Faint, results::toString(function.place)),
                        terminal.paint(Ink::Plain, worst),
                        report.at.empty() ? "" : arrowTo(results::worstFigure(function, report.at), worst));
    if (const auto& found = function.explanation.worstInput) text += worstInputText(*found, terminal);
    if (function.explanation.shares.empty())
      text += worst == "0" ? "  nothing in it costs\n" : "  its cost could not be taken apart into shares\n";
    else
      text += "\n" + quotedParts(function.explanation.leading, "leading term", terminal) +
              "\n  shares: each is an upper bound for one run, so together they may exceed the worst case\n" +
              treeText(function, report, terminal);
    if (!function.worstCase().headline) text += "\n" + obstacles.of(function, terminal);
  }
  return text;
}

std::string toFoldedStacks(const results::Report& report) {
  std::string text;
  for (const results::Function& function : report.functions) {
    if (function.explanation.shares.empty() && results::worstCaseText(function.worstCase()) != "0")
      throw InputError("the cost of `" + function.name + "` could not be taken apart into shares");
    text += foldedStacksOf(function, report);
  }
  return text;
}

} // namespace tickbound::reports
