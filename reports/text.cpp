#include "reports/text.h"

#include "bounds/results/evaluate.h"
#include "reports/obstacle_lister.h"
#include "reports/overview.h"
#include "reports/terminal.h"
#include "reports/verdicts.h"

#include <algorithm>

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

class TextWriter {
public:
  TextWriter(const results::Report& report, const TextOptions& options)
      : report_(&report), options_(options), terminal_(options.hasColour),
        obstacles_(report, options.showsObstacles) {}

  std::string write() {
    text_ = terminal_.paint(Ink::Faint, "metric: " + report_->metric) + "\n" + overview(*report_, terminal_);
    for (const results::Function& function : report_->functions) writeFunction(function);
    if (!report_->stacks.empty()) writeStacks();
    return std::move(text_);
  }

private:
  void row(std::string_view label, std::string_view value, Ink ink = Ink::Plain) {
    text_ += fmt::format("  {:<11} {}\n", label, terminal_.paint(ink, value));
  }

  [[nodiscard]] std::string figureAfter(const std::string& text, const results::Bound& bound,
                                        Side side) const {
    const auto value = report_->at.empty() ? std::nullopt : results::valueAt(bound, side, point_);
    return value && !point_.empty() && value->toString() != text
               ? fmt::format("  ->  {} at {}", value->toString(), results::toString(point_))
               : "";
  }

  void boundRow(std::string_view label, const results::Bound& bound, Side side,
                std::string_view suffix = "") {
    const std::string text = results::boundText(bound);
    std::string line = text + std::string(suffix);
    if (!bound.formula && bound.cases.size() > 1 && !options_.showsCases)
      line += fmt::format("  (and {}: --cases)", counted(bound.cases.size() - 1, "other case"));
    row(label, line + figureAfter(text, bound, side), bound.formula ? Ink::Plain : Ink::Yellow);
    caseRows(bound, text);
  }

  [[nodiscard]] std::string openFigureOf(const results::Function& function) const {
    const results::Function closed = results::withUnknownsAsInputs(function);
    const Point point = results::pointFor(closed.inputs, report_->at);
    const auto value =
        point.empty() ? std::nullopt : results::valueAt(closed.worstCase(), Side::Upper, point);
    return value ? fmt::format("  ->  {} at {}", value->toString(), results::toString(point)) : "";
  }

  void worstCaseRow(const results::Function& function) {
    const results::Bound& bound = function.worstCase();
    const std::string text = results::worstCaseText(bound);
    const bool isGeneral = bound.headline && !bound.headline->when;
    const bool hidesCases =
        !bound.shownFirst() && (bound.formula || !bound.cases.empty()) && !options_.showsCases;
    std::string figure = function.lacksFrames() ? "" : figureAfter(text, bound, Side::Upper);
    if (figure.empty() && bound.open) figure = openFigureOf(function);
    row("worst case", text + (hidesCases ? "  (for some inputs: --cases)" : "") + figure,
        isGeneral ? Ink::Plain : Ink::Yellow);
    if (options_.showsCases && bound.formula && !isGeneral)
      row("", bound.formula->text + " for all inputs", Ink::Faint);
    caseRows(bound, text);
  }

  void caseRows(const results::Bound& bound, const std::string& shown) {
    for (const results::Case& item : bound.cases)
      if (options_.showsCases && results::caseText(item) != shown)
        row("", results::caseText(item), Ink::Faint);
  }

  void band(std::string_view name, const results::BoundPair& pair) {
    if (!pair.upper.formula && (!pair.lower.formula || pair.lower.formula->expr.isZero())) return;
    std::string line(name);
    if (pair.lower.formula) line = pair.lower.formula->text + " <= " + line;
    if (pair.upper.formula) line += " <= " + pair.upper.formula->text;
    text_ += "  " + terminal_.paint(Ink::Plain, line) + "\n";
  }

  void writeBounds(const results::Function& function) {
    worstCaseRow(function);
    if (function.neverReturns) {
      row("best case", "never returns");
      return;
    }
    // Every run gives its stack back, so the final cost says nothing.
    if (report_->metric == "stack") return;
    boundRow("best case", function.bestCase(), Side::Lower);
    if (function.final.upper.formula == function.peak.upper.formula &&
        function.final.lower.formula == function.peak.lower.formula)
      return;
    band("final", function.final);
    band("peak", function.peak);
    if (!options_.showsCases && report_->at.empty()) return;
    boundRow("most final", function.final.upper, Side::Upper);
    boundRow("least peak", function.peak.lower, Side::Lower);
  }

  [[nodiscard]] std::string fromEntry(const Rational& figure) const {
    return fmt::format("at most {} from {}", figure.floor().toString(), report_->entry.value_or("the entry"));
  }

  void writeStackChain(const std::vector<results::Frame>& chain) {
    if (chain.empty() || (chain.size() == 1 && !chain.front().isRecursive)) return;
    std::vector<std::string> steps;
    for (const results::Frame& frame : chain)
      steps.push_back(fmt::format("{} ({}{})", frame.function, frame.bytes.toString(),
                                  frame.isRecursive ? ", recursive" : ""));
    row("call chain", fmt::to_string(fmt::join(steps, " -> ")));
  }

  void writeAssumptions(const std::vector<Remark>& assumptions) {
    std::set<std::string> kinds;
    for (const Remark& assumption : assumptions) {
      if (options_.showsAssumptions)
        text_ += terminal_.diagnostic(assumption, "assumed", Ink::Cyan, "  ");
      else
        kinds.insert(assumption.kind);
    }
    if (!kinds.empty())
      row("assumes", fmt::format("{}  (--assumptions)", fmt::join(kinds, ", ")), Ink::Faint);
  }

  void writeLoop(const results::Loop& loop, const results::Function& function) {
    const std::string label = fmt::format("loop :{}", loop.place.line);
    if (options_.showsLoops)
      boundRow(label, loop.executions.upper, Side::Upper,
               loop.inContext ? "; " + fromEntry(*loop.inContext) : "");
    // It is all that can be said of a task.
    const bool isEndless = function.neverReturns && !loop.executions.upper.formula;
    if (loop.perTurn && (options_.showsLoops || isEndless))
      row(options_.showsLoops ? "" : label, "per turn: " + results::worstCaseText(loop.perTurn->cost.upper));
  }

  void writeStacks() {
    const auto figure = [](const std::optional<Rational>& value) { return value ? value->toString() : "-"; };
    std::size_t width = std::string_view("function").size();
    for (const results::StackUse& use : report_->stacks) width = std::max(width, use.function.size());
    const auto line = [&](Ink ink, const auto&... cells) {
      text_ += terminal_.paint(ink, fmt::format("{1:<9}  {2:<{0}}  {3:>6}  {4:>6}  {5:>6}  {6:>6}  {7}",
                                                width, cells...)) +
               "\n";
    };
    text_ += "\n";
    line(Ink::Bold, "stack", "function", "need", "size", "margin", "added", "own depth");
    for (const results::StackUse& use : report_->stacks)
      line(use.mayOverflow() ? Ink::Red : Ink::Plain, use.kind, use.function, figure(use.need),
           figure(use.size), use.need && use.size ? figure(*use.size - *use.need) : "-", figure(use.added),
           use.depth);
    std::set<Remark> assumptions;
    for (const results::StackUse& use : report_->stacks)
      assumptions.insert(use.assumptions.begin(), use.assumptions.end());
    writeAssumptions({assumptions.begin(), assumptions.end()});
  }

  void writeFunction(const results::Function& function) {
    point_ = results::pointFor(function.inputs, report_->at);
    const results::Bound& worst = function.worstCase();
    text_ += fmt::format("\n{}  {}  {}\n", terminal_.paint(Ink::Bold, function.name),
                         terminal_.paint(worst.headline && !worst.headline->when ? Ink::Green : Ink::Yellow,
                                         results::growthLabel(worst)),
                         terminal_.paint(Ink::Faint, results::toString(function.place)));
    writeBounds(function);
    writeStackChain(function.stackChain);
    if (function.inContext) row("in context", fromEntry(*function.inContext));
    for (const results::Loop& loop : function.loops) writeLoop(loop, function);
    writeAssumptions(function.assumptions);
    text_ += obstacles_.of(function, terminal_);
    if (function.isCertified)
      row("certified", *function.isCertified ? "by Z3" : "no",
          *function.isCertified ? Ink::Faint : Ink::Yellow);
    for (const results::BudgetVerdict& verdict : function.budgets) {
      if (verdict.holds)
        row("budget", verdict.message, Ink::Green);
      else
        text_ +=
            terminal_.diagnostic({verdict.place, "", verdict.message, "", {}}, "over budget", Ink::Red, "  ");
    }
  }

  const results::Report* report_;
  TextOptions options_;
  Terminal terminal_;
  ObstacleLister obstacles_;
  Point point_;
  std::string text_;
};

} // namespace

std::string toText(const results::Report& report, const TextOptions& options) {
  if (report.isOfAssertionsAlone()) return verdictsToText(report, options);
  return TextWriter(report, options).write() +
         (report.assertions ? "\n" + verdictsToText(report, options) : "");
}

std::string summary(const results::Report& report) {
  std::size_t bounded = 0;
  std::size_t conditional = 0;
  std::size_t open = 0;
  for (const results::Function& function : report.functions) {
    if (const auto& headline = function.worstCase().headline)
      ++(headline->when ? conditional : bounded);
    else if (function.worstCase().open)
      ++open;
  }
  const std::size_t all = report.functions.size();
  std::string text =
      fmt::format("{}: {} bounded, {} conditional, {} open, {} without a bound", counted(all, "function"),
                  bounded, conditional, open, all - bounded - conditional - open);
  if (const auto broken = std::ranges::count_if(report.functions, &results::Function::breaksBudget);
      broken > 0)
    text += fmt::format("; {} over budget", broken);
  if (report.assertions) text = (all == 0 ? "" : text + "; ") + tally(*report.assertions);
  if (!report.errors.empty()) text += "; " + counted(report.errors.size(), "error");
  return text;
}

} // namespace tickbound::reports
